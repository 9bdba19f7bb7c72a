"""Pages for bidders, the operator and the public."""
