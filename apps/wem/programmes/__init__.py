"""Demand side programmes."""
