"""The API for meter data."""
