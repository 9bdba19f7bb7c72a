"""Pages for participants, the operator and the public."""
