"""Compensation, claims and the independent expert (NER 3.12, 3.14.5A to 3.14.6, 3.15.7 to 3.15.10C, 3.16)."""
