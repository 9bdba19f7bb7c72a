"""Network outages. Dispatch reads them, to apply the constraint sets that are tied to each."""
