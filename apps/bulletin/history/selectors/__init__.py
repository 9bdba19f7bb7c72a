"""Reads: dispatch as tallies, and the tables that pages and the API share."""
