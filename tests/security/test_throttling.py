import pytest
from django.core.cache import cache

from apps.core.models import AuditEntry
from apps.core.security import throttle
from apps.core.security.models import Attempt
from tests.markets import PASSWORD
from tests.security.acts import STRONG, audited, is_in, sign_in

pytestmark = pytest.mark.usefixtures("market", "wall")


def guess(username, times, address="203.0.113.9"):
    return [sign_in(username, "a guess", address).reply.text for _ in range(times)][-1]


@pytest.fixture
def tight(monkeypatch):
    """A tenth of each limit: 1 for a name at an address, 5 for a name, 10 for an address."""
    monkeypatch.setattr(
        "apps.core.security.limits.Limit", lambda who, most, minutes: throttle.Limit(who, most // 10, minutes)
    )


def test_ten_guesses_stop_that_address_for_a_quarter_hour_but_not_the_user(wall):
    assert "correct username" in guess("alpha", 10)
    cache.clear()
    wall.wait(14 * 60)
    assert "Try again in 1 minute." in sign_in("alpha", address="203.0.113.9").reply.text
    assert is_in(sign_in("alpha"))
    wall.wait(60)
    assert is_in(sign_in("alpha", address="203.0.113.9"))
    assert (len(audited("password.refused")), audited("password.throttled")) == (10, ["alpha"])
    assert not Attempt.objects.exists()


def test_guesses_from_many_addresses_stop_strangers_but_not_a_known_browser(tight):
    own, rivals = sign_in("alpha"), sign_in("beta")
    own.post("/sign-out/")
    for number in range(5):
        guess("alpha", 1, f"203.0.113.{number}")
    assert "Too many" in sign_in("alpha", client=rivals).reply.text
    assert is_in(sign_in("alpha", client=own))


def test_one_network_cannot_try_many_names(tight):
    for number in range(10):
        guess(f"user{number}", 1, f"2001:db8::{number}")
    assert "Too many" in sign_in("alpha", address="2001:db8::ffff").reply.text
    assert is_in(sign_in("alpha", address="2001:db8:0:1::1"))


def test_an_unknown_name_is_limited_alike_and_not_recorded(tight):
    assert "correct username" in guess("my-secret", 1)
    assert "Too many wrong passwords" in guess("my-secret", 1)
    assert "my-secret" not in str(list(AuditEntry.objects.values()))


def test_a_session_cannot_guess_its_users_password(visit):
    client = visit("alpha")
    for _ in range(5):
        assert (
            client.post("/api/v1/account/second-factor/remove/", {"own_password": "x", "code": "1"}).status_code == 422
        )
    assert client.post("/api/v1/account/password/", {"old_password": PASSWORD, "password": STRONG}).status_code == 429


@pytest.mark.parametrize(("asked", "given"), [("/desk/?a=1", "/desk/?a=1"), ("//x.example", "/home/"), ("x", "/home/")])
def test_signing_in_leads_only_to_our_own_pages(asked, given):
    assert sign_in("alpha", next=asked).reply["Location"] == given
