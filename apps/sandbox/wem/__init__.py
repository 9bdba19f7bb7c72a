"""Runs a simulated WEM through the services that people use."""
