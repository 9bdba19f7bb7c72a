"""The pages of facilities, outages, settings, readings, forecasts and excuses."""
