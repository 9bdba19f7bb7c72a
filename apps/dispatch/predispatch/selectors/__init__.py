"""Reads: what a run needs, and what runs have published."""
