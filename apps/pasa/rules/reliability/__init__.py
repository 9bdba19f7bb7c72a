"""The arithmetic of offers and of reliability studies."""
