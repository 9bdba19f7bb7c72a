"""Reads what an assessment depends on. Each reader gives a case and a warning for each doubtful input."""
