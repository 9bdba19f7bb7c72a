"""What the operator does when the market is under stress, and who is paid for it (NER 3.9, 3.11, 3.12, 3.14, 3.20)."""
