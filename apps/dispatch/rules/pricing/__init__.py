"""From the solver's prices to published ones. `pipeline` gives the order of the rules."""
