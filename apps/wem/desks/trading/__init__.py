"""The trader's desk."""
