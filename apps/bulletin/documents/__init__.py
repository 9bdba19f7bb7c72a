"""Published documents, and the writing of notices."""
