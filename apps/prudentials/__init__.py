"""Credit, and what happens when it runs out (NER 3.3, 3.15.21)."""
