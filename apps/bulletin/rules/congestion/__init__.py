"""Windows of intervals, totals of binding constraints, and mis-pricing."""
