"""Credit support, security deposits, call notices and drawings (NER 3.3.1 to 3.3.7, 3.3.11 to 3.3.19)."""
