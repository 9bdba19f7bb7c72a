"""The arithmetic of payments, interest, shortfalls and disputes."""
