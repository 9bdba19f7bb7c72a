"""Units that bid and are dispatched as one (NER 3.8.3)."""
