"""The API of facilities, outages, settings, readings, forecasts and excuses."""
