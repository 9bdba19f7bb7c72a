"""Arithmetic of the yearly price limits."""
