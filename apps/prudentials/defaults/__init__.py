"""Default and suspension (NER 3.15.21)."""
