"""Loads AEMO's archives. Files are read into records, and the market is then built from all the records held."""
