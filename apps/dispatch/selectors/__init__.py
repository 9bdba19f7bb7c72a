"""Reads of runs, prices and constraints."""
