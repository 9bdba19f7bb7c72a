"""The pages of telemetry and forecasts."""
