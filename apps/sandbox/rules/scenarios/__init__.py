"""Scenarios as teachers write them, and the world that they describe."""
