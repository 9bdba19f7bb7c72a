"""Demand side programmes: their merit order, dispatch and payment."""
