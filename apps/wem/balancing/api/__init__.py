"""The Balancing Market's endpoints."""
