"""What registration says about a unit."""
