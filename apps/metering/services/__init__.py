"""Writes: standing data, and deliveries of meter data."""
