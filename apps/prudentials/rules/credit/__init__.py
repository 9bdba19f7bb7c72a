"""Who may stand behind a participant, and by when (NER 3.3.2 to 3.3.7)."""
