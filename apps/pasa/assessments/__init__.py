"""Runs of the short and medium term PASA, their publication, and the reserve notices that follow."""
