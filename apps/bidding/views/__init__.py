"""Pages for bidding."""
