"""The regulator's monitoring of prices and rebids (NER 3.13.7, 3.13.10)."""
