"""A database backend: Django's own for PostgreSQL, quicker to recover from a restart."""
