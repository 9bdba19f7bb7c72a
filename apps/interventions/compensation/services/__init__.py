"""Writes. Each act on a matter locks it first, so that they take turns."""
