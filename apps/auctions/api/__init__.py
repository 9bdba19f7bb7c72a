"""The auctions by API."""
