"""The confidential side of dispatch. Public results are in `bulletin`."""
