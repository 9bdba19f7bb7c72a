"""Runs scenarios: timed steps that put the demo under stress."""
