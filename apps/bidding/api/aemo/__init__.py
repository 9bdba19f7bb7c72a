"""AEMO's bidding API, for clients that were written for it."""
