from datetime import UTC, datetime

import pytest

from apps.core import accounts
from apps.core.models import User
from apps.core.security.models import RecoveryCode
from tests.markets import NOW
from tests.security.acts import MINE, STRONG, audited, code_at, is_in, send, sign_in, sign_in_with_code

PAGE, API = "/account/second-factor/", "/api/v1/account/second-factor/"


def test_enrolling_needs_the_password_and_a_code_and_ends_other_sessions(market, wall, visit):
    client, other = visit("alpha"), visit("alpha")
    secret = client.get(PAGE).context["form"].key
    code = code_at(wall, secret)
    assert "not your present" in send(client, PAGE, secret=secret, code=code, own_password="x").text
    refused = send(client, PAGE, secret=secret, code="é", **MINE)
    assert "right time" in refused.text
    assert refused.context["form"].key == secret
    codes = send(client, PAGE, secret=secret, code=code, **MINE).context["codes"]
    assert (len(set(codes)), is_in(client), is_in(other)) == (10, True, False)
    assert codes[0].replace("-", "") not in str(list(RecoveryCode.objects.values()))
    assert not is_in(sign_in_with_code("alpha", code))


def test_the_password_alone_signs_nobody_in(enrol, wall):
    enrol("alpha")
    client = sign_in("alpha", next="/desk/")
    assert (is_in(client), client.get("/desk/").status_code) == (False, 302)
    wall.at = datetime.fromtimestamp(2_000_000_000, UTC)
    assert send(client, "/sign-in/code/", code="279037")["Location"] == "/sign-in/"  # the password is stale by now
    client = sign_in("alpha", next="/desk/")
    assert send(client, "/sign-in/code/", code="279 037")["Location"] == "/desk/"  # RFC 6238, appendix B
    assert is_in(client)


def test_a_code_works_once_and_within_a_step(enrol, wall):
    recovery, code = enrol("alpha")[0], code_at(wall)
    wall.wait(30)
    late = code_at(wall)
    assert [is_in(sign_in_with_code("alpha", each)) for each in (code, code)] == [True, False]
    wall.wait(60)
    assert [is_in(sign_in_with_code("alpha", each)) for each in (late, recovery.upper(), recovery)] == [
        False,
        True,
        False,
    ]
    assert audited("recovery_code.used") == ["alpha"]


def test_signing_in_again_gives_no_more_guesses(enrol, wall):
    enrol("alpha")
    for _ in range(5):
        sign_in_with_code("alpha", "000000")
    assert "Too many wrong codes" in sign_in_with_code("alpha", code_at(wall)).reply.text
    wall.wait(300)
    assert is_in(sign_in_with_code("alpha", code_at(wall)))


def test_a_new_password_voids_a_half_made_sign_in(enrol, wall):
    enrol("alpha")
    client = sign_in("alpha")
    accounts.set_password(User.objects.get(username="alpha"), STRONG, at=NOW, by=None)
    send(client, "/sign-in/code/", code=code_at(wall))
    assert not is_in(client)


@pytest.mark.parametrize("by_page", [True, False])
def test_renewing_codes_and_turning_it_off(enrol, by_page):
    old = enrol("alpha")
    client = sign_in_with_code("alpha", old[0])
    if by_page:
        new = send(client, PAGE, act="renew", code=old[1], **MINE).context["codes"]
        assert "is wrong" in send(client, PAGE, act="off", code=old[2], **MINE).text
        send(client, PAGE, act="off", code=new[0], **MINE)
    else:
        new = client.post(API + "recovery-codes/", MINE | {"code": old[1]}).json()["recovery_codes"]
        assert [client.post(API + "remove/", MINE | {"code": c}).status_code for c in (old[2], new[0])] == [422, 204]
    assert is_in(sign_in("alpha"))


def test_enrolling_through_the_api_cannot_replace_a_factor(market, wall, visit):
    client = visit("alpha")
    secret = client.post(API + "secret/").json()["secret"]
    enrolment = MINE | {"secret": secret, "code": code_at(wall, secret)}
    assert client.post(API, enrolment | {"secret": "AAAA"}).status_code == 422
    assert [client.post(API, enrolment).status_code for _ in range(2)] == [201, 409]
    assert client.get(API).json() == {"enabled": True, "is_required": False, "recovery_codes_left": 10}
