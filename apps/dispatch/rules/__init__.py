"""How the market's bids, telemetry and forecasts become the engine's input."""
