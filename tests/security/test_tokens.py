import io
from datetime import timedelta

import pytest
from django.core.management import call_command

from apps.core import accounts
from apps.core.models import ApiToken
from apps.core.security import scopes
from tests.registration.acts import holding
from tests.security.acts import send, token_for
from tests.site.routes import address, is_api, routes

OWN = "/api/v1/account/tokens/"
WRITES = {
    "bid": ("alpha", "/api/v1/bids/"),
    "data": ("alpha", "/api/v1/telemetry/"),
    "business": ("alpha", "/api/v1/settlements/disputes/"),
    "operate": ("operator", "/api/v1/operations/notices/"),
    "tokens": ("alpha", OWN),
}


@pytest.mark.parametrize("scope", WRITES)
def test_a_write_needs_its_own_scope(market, scope):
    username, path = WRITES[scope]
    others = [each for each in scopes.Scope.values if each != scope]
    assert f'the scope \\"{scope}\\"' in holding(token_for(username, scopes=others)).post(path, {}).text
    for held in ([scope], []):
        assert holding(token_for(username, scopes=held)).post(path, {}).status_code in (400, 422)


def test_reading_and_websockets_need_the_read_scope(market):
    for held, status in (["read"], 200), (["bid"], 403):
        token = token_for("alpha", scopes=held)
        assert holding(token).get("/api/v1/bids/").status_code == status
        assert (accounts.user_with_token(token) is not None) == (status == 200)


def test_a_new_kind_of_write_is_closed_to_scoped_tokens():
    assert scopes.needed_for("POST", "/api/v1/novelty/", object()) is None
    assert not scopes.cover(scopes.Scope.values, None)
    assert scopes.needed_for("POST", "/api/v1/wem/submissions/", object()) == "bid"


def test_no_scope_reaches_passwords_addresses_or_users():
    doors = ("account/password", "account/second-factor", "inbox/email", "company/users", "operations/security")
    found = [(route, view) for route, view in routes() if is_api(view) and any(door in route for door in doors)]
    assert len(found) >= 13
    assert {scopes.needed_for("POST", address(route), view) for route, view in found} == {None}


def test_a_token_cannot_mint_a_wider_or_longer_lived_one(market, wall):
    client = holding(token_for("alpha", scopes=["read", "tokens"], days=10))
    for field, value in ("scopes", ["bid"]), ("days", 11):
        assert client.post(OWN, {"name": "More", field: value}).json()["errors"][0]["source"] == field
    client.post(OWN, {"name": "Same"})
    client.post(OWN, {"name": "Less", "scopes": ["read"], "days": 1})
    less, same, _ = client.get(OWN).json()["results"]
    assert (same["scopes"], same["expires_at"]) == (["read", "tokens"], "2030-01-11T10:00:00+10:00")
    assert (less["scopes"], less["expires_at"]) == (["read"], "2030-01-02T10:00:00+10:00")
    assert [holding(token_for(name)).delete(f"{OWN}{less['id']}/").status_code for name in ("beta", "alpha")] == [
        404,
        204,
    ]


def test_the_page_and_the_command_offer_scopes_and_expire_by_default(market, wall, visit, monkeypatch):
    monkeypatch.setattr("apps.core.storage.prepare", lambda: None)
    send(visit("alpha"), "/account/", act="token", name="Mine", scopes=["bid", "read"])
    call_command("issue_token", "ALPHA", "--scope", "data", "--days", "7", stdout=io.StringIO())
    printed = io.StringIO()
    call_command("issue_token", "ALPHA", stdout=printed)
    issued = [(token.scopes, token.expires_on_wall_at - wall.at) for token in ApiToken.objects.order_by("id")]
    assert issued == [(["read", "bid"], timedelta(365)), (["data"], timedelta(7)), ([], timedelta(365))]
    company = holding(printed.getvalue().strip())
    assert (company.get(OWN).json()["count"], company.post(OWN, {"name": "More"}).status_code) == (0, 422)
