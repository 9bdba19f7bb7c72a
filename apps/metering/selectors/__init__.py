"""Reads: energy for settlement, gaps, the register, and who may see what."""
