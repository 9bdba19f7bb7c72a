"""The Balancing Market's pages."""
