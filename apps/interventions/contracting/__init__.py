"""What reserve contracts and restriction offers share."""
