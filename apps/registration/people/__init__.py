"""A participant's users and API tokens, and each user's own account."""
