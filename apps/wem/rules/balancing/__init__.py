"""The Balancing Market's arithmetic (chapter 7A)."""
