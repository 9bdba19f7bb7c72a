"""Pages for traders and operators."""
