"""Publishing files, and making their bytes."""
