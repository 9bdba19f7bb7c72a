"""What the public sees: pages, the open API and websockets."""
