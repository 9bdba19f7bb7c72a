"""Intervention events, directions and their reports (NER 3.8.14, 3.9.3, 3.13.6A, 4.8.5A)."""
