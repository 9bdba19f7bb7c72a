"""What goes into each file."""
