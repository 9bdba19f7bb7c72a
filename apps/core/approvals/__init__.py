"""A second operator's approval of grave acts."""
