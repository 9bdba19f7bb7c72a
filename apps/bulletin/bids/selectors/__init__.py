"""Reads of public days. Each takes a day that `days.check_public` has passed."""
