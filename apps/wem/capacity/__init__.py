"""Reserve capacity obligations."""
