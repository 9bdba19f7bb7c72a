"""Market time and the clock, dated settings, users, audit and alerts."""
