"""Reads NEM12 and NEM13 files."""
