"""A day's trading amounts, and tracing each to its intervals, readings and prices (NER 3.15.4 to 3.15.6A, 3.6.5)."""
