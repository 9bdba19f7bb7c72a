"""Writes: keeping records, building the market from them, and running uploads as jobs."""
