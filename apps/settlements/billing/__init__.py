"""Weekly billing runs and statements (NER 3.15.12 to 3.15.15, 3.15.19, 3.15.20)."""
