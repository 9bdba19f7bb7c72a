"""The arithmetic of settlement."""
