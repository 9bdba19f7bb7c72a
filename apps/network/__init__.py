"""Regions, interconnectors, connection points and loss factors."""
