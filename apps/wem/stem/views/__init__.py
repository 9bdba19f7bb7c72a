"""The STEM's pages."""
