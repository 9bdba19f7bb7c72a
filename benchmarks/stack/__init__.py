"""A distributed market on loopback, with a PostgreSQL and a Redis of its own, for tests and benchmarks."""
