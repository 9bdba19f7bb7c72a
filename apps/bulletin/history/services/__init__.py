"""Writes: summaries, non-scheduled generation and emission factors."""
