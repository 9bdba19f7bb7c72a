"""The API of telemetry and forecasts."""
