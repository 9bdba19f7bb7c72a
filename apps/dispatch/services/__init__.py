"""Writes: running an interval, and changing constraints."""
