"""Telemetry and forecasts as values."""
