"""Loss factors by financial year."""
