import io

import pytest
from django.contrib.auth import authenticate
from django.core.management import CommandError, call_command

from apps.core.models import User
from apps.registration import services
from apps.registration.models import Participant, Role
from apps.registration.selectors import trading_participant_ids
from tests.markets import PASSWORD, SET_UP
from tests.registration.acts import faults, holding

USERS, TOKENS = "/api/v1/company/users/", "/api/v1/company/tokens/"
STRONG = "four unrelated words"


def join(username, participant_id, role=Role.VIEWER):
    services.grant_role(User.objects.get(username=username), Participant.objects.get(id=participant_id), role, **SET_UP)


def test_a_user_is_added_promoted_and_removed(alpha):
    alpha.post(USERS, {"username": "night-desk", "password": STRONG, "role": "viewer"})
    user = authenticate(username="night-desk", password=STRONG)
    assert trading_participant_ids(user) == []
    alpha.patch(f"{USERS}night-desk/", {"role": "trader"})
    assert trading_participant_ids(user) == ["ALPHA"]
    alpha.delete(f"{USERS}night-desk/")
    assert not user.memberships.exists()


@pytest.mark.parametrize("username", ["beta", "operator"])
def test_an_administrator_cannot_reach_other_users(alpha, username):
    assert faults(alpha.post(USERS, {"username": username, "password": STRONG, "role": "viewer"})) == ["username"]
    assert alpha.patch(f"{USERS}{username}/", {"password": STRONG}).status_code == 404
    assert alpha.patch(f"{USERS}{username}/?participant=BETA", {"password": STRONG}).status_code == 403
    assert alpha.get(f"/company/access/users/{username}/?participant=BETA").status_code == 403


@pytest.mark.parametrize(("username", "status"), [("beta", 422), ("operator", 403)])
def test_the_password_of_a_shared_account_is_not_the_administrators_to_set(alpha, username, status):
    join(username, "ALPHA")
    assert alpha.patch(f"{USERS}{username}/", {"password": STRONG}).status_code == status
    assert authenticate(username=username, password=PASSWORD)


def test_a_reset_password_ends_the_users_sessions(alpha, visit):
    trader = visit("alpha")
    alpha.patch(f"{USERS}alpha/", {"password": STRONG})
    assert (trader.get("/desk/").status_code, bool(authenticate(username="alpha", password=STRONG))) == (302, True)


def test_the_last_person_who_administers_cannot_step_down(alpha):
    alpha.post(TOKENS, {"name": "Scripts", "role": "administrator"})
    assert alpha.delete(f"{USERS}alpha-admin/").status_code == 422
    assert alpha.patch(f"{USERS}alpha-admin/", {"role": "trader"}).status_code == 422
    alpha.patch(f"{USERS}alpha/", {"role": "administrator"})
    left = alpha.post("/company/access/users/alpha-admin/", {"act": "remove"}, format="multipart", follow=True)
    assert (left.status_code, alpha.get(USERS).status_code) == (200, 403)


def test_an_administrator_of_two_names_one(alpha):
    join("alpha-admin", "BETA", Role.ADMINISTRATOR)
    assert faults(alpha.get(USERS)) == ["participant"]
    assert "beta-admin" in alpha.get(f"{USERS}?participant=BETA").text


def test_a_token_is_shown_once_notes_its_use_and_is_revoked_only_by_its_company(wall, alpha, beta):
    token = alpha.post(TOKENS, {"name": "Bidder"}).json()["token"]
    assert holding(token).get("/api/v1/bids/").status_code == 200
    (listed,) = alpha.get(TOKENS).json()["results"]
    assert (listed["name"], listed["role"], listed["last_used_at"]) == ("Bidder", "trader", "2030-01-01T10:00:00+10:00")
    assert token not in alpha.get(TOKENS).text + alpha.get("/company/access/").text
    assert [client.delete(f"{TOKENS}{listed['id']}/").status_code for client in (beta, alpha)] == [404, 204]
    assert holding(token).get("/api/v1/bids/").status_code == 401


def test_a_token_expires_in_wall_time(wall, alpha):
    client = holding(alpha.post(TOKENS, {"name": "Short", "days": 1}).json()["token"])
    wall.wait(86_399)
    assert client.get("/api/v1/bids/").status_code == 200
    wall.wait(1)
    assert client.get("/api/v1/bids/").status_code == 401


def test_a_viewers_token_reads_but_neither_bids_nor_manages(alpha):
    client = holding(alpha.post(TOKENS, {"name": "Reports", "role": "viewer"}).json()["token"])
    assert (client.get("/api/v1/bids/").status_code, client.get(TOKENS).status_code) == (200, 403)
    assert trading_participant_ids(User.objects.get(tokens__name="Reports")) == []


def test_a_personal_token_is_revoked_by_its_holder_alone(market, visit):
    page = visit("operator").post("/account/", {"act": "token", "name": "Mine"}, format="multipart")
    client, revoke = holding(page.context["new_token"]), f"/account/tokens/{page.context['tokens'][0].pk}/revoke/"
    assert (visit("alpha").post(revoke).status_code, client.get("/api/v1/alerts/").status_code) == (404, 200)
    visit("operator").post(revoke)
    assert client.get("/api/v1/alerts/").status_code == 401


def test_users_change_their_own_password_and_stay_signed_in(market, visit):
    client = visit("alpha")
    wrong = {"old_password": "a guess", "password": STRONG}
    assert faults(client.post("/api/v1/account/password/", wrong)) == ["old_password"]
    typed = {"act": "password", "old_password": PASSWORD, "password": STRONG, "repeated": STRONG}
    assert "is changed" in client.post("/account/", typed, format="multipart", follow=True).text
    assert authenticate(username="alpha", password=STRONG)


def test_a_live_market_gets_its_first_operator_from_a_command(db, monkeypatch):
    monkeypatch.setattr("apps.core.storage.prepare", lambda: None)
    monkeypatch.setattr("sys.stdin", io.StringIO(f"short\n{STRONG}\r\n"))
    with pytest.raises(CommandError, match="too short"):
        call_command("create_operator", "control-room")
    call_command("create_operator", "control-room", stdout=io.StringIO())
    assert authenticate(username="control-room", password=STRONG).is_operator
