"""Pages of meter data."""
