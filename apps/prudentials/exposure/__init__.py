"""Credit limits, outstandings and headroom (NER 3.3.8 to 3.3.12, 3.3.16)."""
