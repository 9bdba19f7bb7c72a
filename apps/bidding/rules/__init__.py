"""What a bid is, and when it is valid."""
