"""Forms of the pages about dispatch."""
