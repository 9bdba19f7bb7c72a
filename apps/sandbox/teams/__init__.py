"""Teams, each with a portfolio, and their leaderboard."""
