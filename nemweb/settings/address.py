"""Where the market is reached: `NEMWEB_SITE_URL` and `NEMWEB_PROXIES`."""

import os
import re

from django.core.exceptions import ImproperlyConfigured

_SITE = re.compile(r"(?P<scheme>https?)://(?P<host>[a-z0-9.-]+|\[[0-9a-f:]+\])(:\d{1,5})?")
_YEAR_SECONDS = 365 * 24 * 3600

SITE_URL = os.environ.get("NEMWEB_SITE_URL", "").strip().rstrip("/").lower()
_site = _SITE.fullmatch(SITE_URL)
if SITE_URL and not _site:
    raise ImproperlyConfigured(f'NEMWEB_SITE_URL is "{SITE_URL}". Give a scheme and host alone: https://market.example')

_proxies = os.environ.get("NEMWEB_PROXIES", "").strip() or "0"
if not re.fullmatch("[0-9]", _proxies):
    raise ImproperlyConfigured(f'NEMWEB_PROXIES is "{_proxies}". Give the number of trusted proxies, from 0 to 9.')
TRUSTED_PROXIES = int(_proxies)

ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]", *([_site["host"]] if _site else [])]
CSRF_TRUSTED_ORIGINS = [SITE_URL] if SITE_URL else []
PROBE_PATHS = ("/healthz", "/readyz", "/metrics")  # these answer plain HTTP, at any address

_is_https = SITE_URL.startswith("https:")
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = _is_https
SECURE_SSL_HOST = SITE_URL.removeprefix("https://") if _is_https else None
SECURE_REDIRECT_EXEMPT = [f"^{path.lstrip('/')}$" for path in PROBE_PATHS]
SECURE_HSTS_SECONDS = _YEAR_SECONDS if _is_https else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = _is_https
# The server speaks no TLS itself, so an https site always has a proxy in front of it.
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if _is_https or TRUSTED_PROXIES else None
