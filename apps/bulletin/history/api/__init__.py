"""The same tables as JSON and CSV."""
