"""Contribution factors for regulation, worked out from telemetry (NER 3.15.6A(j), (k))."""
