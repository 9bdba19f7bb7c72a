"""The one way in which a dispatch can fail."""


class DispatchFailed(Exception):
    """There is no dispatch: HiGHS did not report an optimum, or the input does not describe a market."""
