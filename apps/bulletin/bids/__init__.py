"""Past days' bids and rebids, once they are public (NER 3.13.4(p), (w))."""
