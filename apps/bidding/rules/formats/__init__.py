"""Bids in AEMO's JSON and in a grid for spreadsheets."""
