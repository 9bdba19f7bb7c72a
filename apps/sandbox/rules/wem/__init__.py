"""The demo's WEM: its facilities, weather, load and bidders."""
