"""Standing data, settings, outages and series of readings."""
