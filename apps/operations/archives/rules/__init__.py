"""What archived rows mean, with no Django."""
