"""Billing through the API."""
