"""The public registers of participants and units (NER 3.13.3(a))."""
