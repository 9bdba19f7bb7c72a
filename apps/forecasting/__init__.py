"""Telemetry, and forecasts of demand and intermittent generation."""
