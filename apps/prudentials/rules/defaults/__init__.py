"""Call notices and the default procedure (NER 3.3.11 to 3.3.13, 3.15.21)."""
