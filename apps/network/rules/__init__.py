"""The arithmetic of losses."""
