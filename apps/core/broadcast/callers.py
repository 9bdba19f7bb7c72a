"""Who is opening a websocket, and from which site's page."""

from collections.abc import Mapping
from typing import Any

from django.conf import settings
from django.http import QueryDict, parse_cookie
from django.http.request import split_domain_port, validate_host
from rest_framework.exceptions import AuthenticationFailed

from apps.core import accounts
from apps.core.api.authentication import token_in
from apps.core.models import User
from apps.core.security.edge import client_address


class Caller:
    def __init__(self, scope: Mapping[str, Any]) -> None:
        self.headers = {name.decode("latin-1"): value.decode("latin-1") for name, value in scope["headers"]}
        forwarded = [value.decode("latin-1") for name, value in scope["headers"] if name == b"x-forwarded-for"]
        self.origin = self.headers.get("origin")
        self.address = client_address((scope.get("client") or [""])[0], ",".join(forwarded))
        self.query = scope.get("query_string")
        self.is_secure = scope.get("scheme") == "wss"

    def since(self) -> str:
        return QueryDict(self.query).get("since", "")

    def is_on_another_site(self) -> bool:
        """A browser always names its page's origin. Other programs need not."""
        return self.origin is not None and not self._is_on_our_page()

    def is_on_an_invited_site(self) -> bool:
        return "*" in settings.SOCKET_ORIGINS or self.origin in settings.SOCKET_ORIGINS

    def user(self) -> User | None:
        """By token or, from our own pages alone, by session."""
        if "authorization" in self.headers:
            try:
                return accounts.user_with_token(token_in(self.headers["authorization"]))
            except AuthenticationFailed:
                return None
        if not self._is_on_our_page():
            return None
        cookies = parse_cookie(self.headers.get("cookie", ""))
        return accounts.user_with_session(cookies.get(settings.SESSION_COOKIE_NAME))

    def _is_on_our_page(self) -> bool:
        host = self.headers.get("host", "")
        schemes = ["https"] if self.is_secure else ["https", "http"]
        is_our_host = validate_host(split_domain_port(host)[0], settings.ALLOWED_HOSTS)
        ours = [f"{scheme}://{host}" for scheme in schemes if is_our_host]
        return self.origin in [*ours, *settings.CSRF_TRUSTED_ORIGINS]
