"""The STEM's endpoints."""
