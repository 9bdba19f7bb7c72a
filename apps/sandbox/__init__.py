"""The demo market: simulated plant and weather, and automatic bidders."""
