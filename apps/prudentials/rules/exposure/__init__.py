"""The arithmetic of credit limits and outstandings (NER 3.3.8 to 3.3.17)."""
