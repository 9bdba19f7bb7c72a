"""The Balancing Market."""
