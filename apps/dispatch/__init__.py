"""The engine, constraints, runs and prices."""
