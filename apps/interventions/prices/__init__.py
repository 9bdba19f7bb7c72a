"""Administered price periods, load shedding, price reviews and market suspension (NER 3.9.2, 3.9.2B, 3.9.4, 3.14)."""
