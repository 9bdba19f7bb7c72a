"""The simulated world and its bidders. All of it is a pure function of a seed and the time."""
