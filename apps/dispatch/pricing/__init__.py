"""The ordered rules that turn the solver's prices into published ones."""
