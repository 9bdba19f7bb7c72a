"""The WEM's arithmetic. Clause numbers are those of the WEM Rules."""
