"""Bilateral contracts and the Short Term Energy Market."""
