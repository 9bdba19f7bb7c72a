"""The trader's and the operator's desks."""
