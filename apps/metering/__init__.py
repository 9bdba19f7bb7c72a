"""Meter data, and who is responsible for each meter's energy (NER 3.15.3, 3.15.12(b))."""
