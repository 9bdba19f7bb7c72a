"""Acts on agreements, auctions, bids and money."""
