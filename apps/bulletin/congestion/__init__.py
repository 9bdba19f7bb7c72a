"""The congestion information resource: outages, binding constraints and mis-pricing (NER 3.7A)."""
