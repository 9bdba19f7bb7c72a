"""The arithmetic of pre-dispatch (NER 3.8.20, 3.13.4). docs/predispatch.md gives the method."""
