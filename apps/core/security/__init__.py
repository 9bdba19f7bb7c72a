"""Signing in: throttling, password reset and a second factor."""
