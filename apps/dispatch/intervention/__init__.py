"""What an intervention imposes on dispatch, and the market as it would have been without it (NER 3.9.3)."""
