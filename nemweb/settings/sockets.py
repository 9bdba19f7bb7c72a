"""Who may open a websocket, and how each web process bears a crowd."""

import os

from nemweb.settings.backends import REDIS_URL

# Other sites whose pages may open the public sockets, as "https://example.org", or "*" for any.
SOCKET_ORIGINS = os.environ.get("NEMWEB_SOCKET_ORIGINS", "").replace(",", " ").split()
MOST_SOCKETS = int(os.environ.get("NEMWEB_MOST_SOCKETS") or 10_000)
MOST_SOCKETS_PER_ADDRESS = int(os.environ.get("NEMWEB_MOST_SOCKETS_PER_ADDRESS") or 2500)
MOST_SOCKETS_PER_USER = 100

# How long visitors who are not signed in share one copy of a page that refreshes itself.
SHARED_PAGE_SECONDS = 2 if REDIS_URL else 0
