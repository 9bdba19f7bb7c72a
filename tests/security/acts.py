import pyotp
from rest_framework.test import APIClient

from apps.core import accounts
from apps.core.models import AuditEntry, User
from tests.markets import NOW, PASSWORD

SECRET = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ"  # RFC 6238's "12345678901234567890"
STRONG = "quiet harbour lantern"
MINE = {"own_password": PASSWORD}


def code_at(wall, secret=SECRET):
    return pyotp.TOTP(secret).at(wall.at)


def send(client, path, **fields):
    return client.post(path, fields, format="multipart")


def sign_in(username, password=PASSWORD, address="192.0.2.1", client=None, **fields):
    """Gives the client, with the answer as `reply`."""
    client = client or APIClient()
    client.defaults["REMOTE_ADDR"] = address
    client.reply = send(client, "/sign-in/", username=username, password=password, **fields)
    return client


def sign_in_with_code(username, code):
    client = sign_in(username)
    client.reply = send(client, "/sign-in/code/", code=code)
    return client


def is_in(client):
    """The API and websockets must agree."""
    by_api = client.get("/api/v1/account/second-factor/").status_code == 200
    if "sessionid" in client.cookies:
        assert (accounts.user_with_session(client.cookies["sessionid"].value) is not None) == by_api
    return by_api


def token_for(username, **terms):
    return accounts.issue_token(User.objects.get(username=username), **terms, at=NOW, by=None)


def audited(action):
    return list(AuditEntry.objects.filter(action=action).values_list("subject", flat=True))
