"""Participants, their users and their units."""
