"""The load following market."""
