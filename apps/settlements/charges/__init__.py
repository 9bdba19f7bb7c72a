"""How compensation, contracts and auctions reach statements."""
