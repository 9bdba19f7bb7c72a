"""Reading meter files, profiling and estimating."""
