"""Backups, moves between databases, and retention."""
