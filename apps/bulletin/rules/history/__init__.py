"""How intervals add up to longer periods."""
