"""Stacks, offer curves and rebids of a past day."""
