"""AEMO's tables: each one's version, and its columns in the order of the live reports."""
