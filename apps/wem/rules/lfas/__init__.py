"""The load following market (Chapter 7B)."""
