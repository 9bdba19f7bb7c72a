"""The arithmetic of reserve capacity obligations."""
