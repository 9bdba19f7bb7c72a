import base64
from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from apps.core import accounts
from apps.core.models import ApiToken, User


class TokenAuthentication(BaseAuthentication):
    """`Authorization: Bearer TOKEN`, or Basic with the token as the password."""

    def authenticate(self, request: Request) -> tuple[User, ApiToken] | None:
        header = request.headers.get("Authorization")
        if not header:
            return None
        token = accounts.token_presented(token_in(header))
        if token is None:
            raise AuthenticationFailed("The token is not valid.")
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


def token_of(request: Request) -> ApiToken | None:
    """None for a caller who is known by their session."""
    return request.auth if isinstance(request.auth, ApiToken) else None


def token_in(header: str) -> str:
    scheme, _, credentials = header.strip().partition(" ")
    if scheme.lower() == "bearer":
        return credentials.strip()
    if scheme.lower() != "basic":
        raise AuthenticationFailed("Send the header as: Authorization: Bearer TOKEN")
    try:
        return base64.b64decode(credentials).decode().partition(":")[2]
    except ValueError:
        raise AuthenticationFailed("The Basic credentials are not valid base64.") from None


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = TokenAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
