"""The bidding API."""
