import re

import pytest

from apps.bulletin.inbox import mail
from apps.core import accounts
from apps.core.models import User
from tests.markets import NOW, PASSWORD
from tests.registration.acts import holding
from tests.security.acts import MINE, STRONG, is_in, send, sign_in, token_for

API, EMAIL = "/api/v1/password-reset/", "desk@alpha.example"


@pytest.fixture
def give_address(market, wall, visit, mailoutbox):
    def give(confirm=True, **fields):
        client = visit("alpha")
        send(client, "/inbox/email/", email=EMAIL, **fields)
        mail.send_due(NOW)
        link = re.search(r"http://testserver(/\S+)", mailoutbox.pop().body)[1]
        if confirm:
            client.post(link)

    return give


@pytest.fixture
def ask(visit, mailoutbox):
    """Gives the link that is emailed, if one is."""

    def ask_for(account="alpha", **headers):
        assert visit().post(API, {"account": account}, **headers).status_code == 202
        mail.send_due(NOW)
        return re.search(r"http\S+", mailoutbox.pop().body)[0] if mailoutbox else None

    return ask_for


def use(visit, link, password=STRONG):
    return visit().post(API + "new/", {"token": link.partition("=")[2], "password": password}).status_code


def test_a_link_works_once_and_ends_sessions_and_tokens(give_address, ask, visit):
    give_address(**MINE)
    session, token, client = visit("alpha"), holding(token_for("alpha")), visit()
    link, second = ask(EMAIL.upper()), ask()
    assert "for alpha" in client.get(link).text
    assert "too short" in send(client, link, password="short", repeated="short").text
    send(client, link, password=STRONG, repeated=STRONG)
    assert [is_in(each) for each in (client, session, token, sign_in("alpha", STRONG))] == [False, False, False, True]
    assert use(visit, link, PASSWORD) == use(visit, second, PASSWORD) == 422


def test_a_link_expires_and_cannot_be_altered(give_address, ask, visit, wall):
    give_address(**MINE)
    link = ask()
    wall.wait(3601)
    user, expiry, signature = link.partition("=")[2].split("-")
    for token in (f"{user}-{expiry}-{signature}", f"{user}-{int(expiry) + 60}-{signature}", "²-²-", "9" * 99):
        assert use(visit, f"={token}") == 422


def test_it_does_not_skip_the_second_factor(give_address, ask, visit, enrol):
    give_address(**MINE)
    enrol("alpha")
    assert use(visit, ask()) == 204
    client = sign_in("alpha", STRONG)
    assert (client.reply["Location"], is_in(client)) == ("/sign-in/code/", False)


def test_only_an_address_confirmed_and_given_with_the_password_resets_it(give_address, ask):
    give_address(confirm=False, **MINE)
    assert ask() is None
    give_address()
    assert ask() is None


def test_an_administrators_reset_cannot_be_undone_by_email(give_address, ask):
    give_address(**MINE)
    accounts.take_back(User.objects.get(username="alpha"), STRONG, at=NOW, by=None)
    assert ask() is None


def test_the_link_ignores_the_askers_host(give_address, ask, settings):
    give_address(**MINE)
    assert ask(HTTP_HOST="localhost:666").startswith("http://testserver/password-reset/")
    settings.SITE_URL = "https://market.example"
    assert ask(HTTP_HOST="localhost:666").startswith("https://market.example/password-reset/")


def test_requests_are_limited_without_showing_who_has_an_account(give_address, ask, visit):
    give_address(**MINE)
    assert [bool(ask()) for _ in range(4)] == [True, True, True, False]
    replies = [send(visit(), "/password-reset/", account=name) for name in ("alpha", "beta", "nobody") * 2]
    assert {(reply.status_code, reply["Location"]) for reply in replies} == {(302, "/sign-in/")}
    assert visit().post(API, {"account": "nobody"}).status_code == 429
