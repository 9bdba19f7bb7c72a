"""Refusals. Their messages are written for the user, and name the place and the cause."""


class Refused(Exception):
    """The market will not do this. Commands exit with the message; the API answers 422."""
