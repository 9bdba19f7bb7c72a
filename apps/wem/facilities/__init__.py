"""Facilities, standing data, outages, settings, readings and forecasts."""
