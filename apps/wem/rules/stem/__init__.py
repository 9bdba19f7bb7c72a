"""The Short Term Energy Market's arithmetic."""
