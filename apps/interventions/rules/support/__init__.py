"""The arithmetic of non-market ancillary services and inter-network tests."""
