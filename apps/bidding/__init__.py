"""Bids: their validation, their versions and the editor."""
