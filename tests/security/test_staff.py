import io

import pytest
from django.core.management import CommandError, call_command

from apps.core import accounts, alerts
from tests.markets import NOW, PASSWORD
from tests.registration.acts import holding
from tests.security.acts import MINE, STRONG, audited, code_at, is_in, send, sign_in, sign_in_with_code, token_for

PAGE, API = "/operations/security/", "/api/v1/operations/security/"


@pytest.fixture
def chief(enrol, wall):
    """An operator signed in with a second factor. `deputy` is one with none."""
    accounts.create_user("deputy", PASSWORD, market_role="operator", at=NOW, by=None)
    return sign_in_with_code("operator", enrol("operator")[0])


def test_an_operator_with_none_cannot_require_it(market, visit):
    reply = visit("operator").put(API, MINE | {"second_factor_required": True})
    assert (reply.status_code, visit("operator").get(API).json()) == (422, {"second_factor_required": False})


def test_no_earlier_session_or_token_gets_round_the_requirement(chief):
    session, tokens = sign_in("deputy"), [holding(token_for(name)) for name in ("deputy", "operator", "alpha")]
    send(chief, PAGE, act="require", **MINE)
    assert [is_in(each) for each in (chief, session, *tokens)] == [True, False, False, False, True]
    assert accounts.user_with_token(token_for("deputy")) is None
    assert is_in(sign_in("regulator"))
    chief.put(API, MINE | {"second_factor_required": False})
    assert (is_in(session), is_in(sign_in("deputy"))) == (False, True)
    assert audited("second_factor.required") == audited("second_factor.made_optional") == ["operators"]


def test_an_operator_who_must_have_one_sets_it_up_before_being_signed_in(chief, wall):
    chief.put(API, MINE | {"second_factor_required": True})
    client, rival = sign_in("deputy"), sign_in("deputy")
    secret = client.get("/sign-in/code/").context["form"].key
    assert not is_in(client)
    for each in (client, rival):
        send(each, "/sign-in/code/", secret=secret, code=code_at(wall, secret))
    assert (client.get(PAGE).status_code, is_in(rival)) == (200, False)


def test_staff_are_added_and_disabled_and_other_operators_are_told(chief):
    new = {"username": "night", "password": STRONG, "market_role": "operator"}
    assert chief.post(API + "staff/", new | {"own_password": "a guess"}).status_code == 422
    send(chief, PAGE, act="add", **new, **MINE)
    assert alerts.open_alerts().get().message == "operator added the operator night."
    session, token = sign_in("night", STRONG), holding(token_for("night"))
    assert session.get(PAGE).status_code == 200
    send(chief, PAGE + "staff/night/", act="disable", **MINE)
    assert not is_in(sign_in("night", STRONG))
    assert chief.put(API + "staff/night/", MINE | {"is_active": True}).json()["is_active"]
    assert [is_in(each) for each in (session, token, sign_in("night", STRONG))] == [False, False, True]
    refused = [chief.put(f"{API}staff/{name}/", MINE | {"is_active": False}) for name in ("operator", "alpha")]
    assert [reply.status_code for reply in refused] == [422, 404]


def test_resetting_a_lost_factor_ends_sessions_and_tokens(chief, enrol):
    session, token = sign_in_with_code("alpha", enrol("alpha")[0]), holding(token_for("alpha"))
    replies = [chief.post(API + "reset-second-factor/", MINE | {"username": name}) for name in ("operator", "alpha")]
    assert [reply.status_code for reply in replies] == [422, 204]
    assert [is_in(each) for each in (session, token, sign_in("alpha"))] == [False, False, True]


def test_a_command_lets_a_locked_out_operator_back_in(chief, monkeypatch):
    monkeypatch.setattr("apps.core.storage.prepare", lambda: None)
    monkeypatch.setattr("sys.stdin", io.StringIO(f"{STRONG}\n"))
    for _ in range(10):
        sign_in("operator", "forgotten")
    with pytest.raises(CommandError, match="Say what"):
        call_command("reset_sign_in", "operator")
    call_command("reset_sign_in", "operator", "--password", "--second-factor", stdout=io.StringIO())
    assert (is_in(chief), is_in(sign_in("operator", STRONG))) == (False, True)
