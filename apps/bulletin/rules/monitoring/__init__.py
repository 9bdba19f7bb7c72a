"""The arithmetic of monitoring prices (NER 3.13.7)."""
