"""The arithmetic of prudentials."""
