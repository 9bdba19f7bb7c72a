"""Pricing a run, and the procedures that dispatch itself sets off."""
