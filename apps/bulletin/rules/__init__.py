"""The arithmetic of the bulletin board."""
