"""Regions, interconnectors and connection points, as an operator sets them up and the public reads them."""
