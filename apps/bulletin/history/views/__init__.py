"""The pages of history, statistics and emissions."""
