"""Every route, method and websocket against every role, with a session and with a token."""

import pytest
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse

from apps.core.access import AccessMiddleware, nobody, policy_of
from apps.operations import timetable
from nemweb.sockets import CONSUMERS
from nemweb.sockets import routes as socket_routes
from tests.markets import PASSWORD, energy_bid, submit
from tests.site import doors
from tests.site.roles import EVERYONE, add_roles, admitted_to
from tests.site.routes import address, is_api, is_turned_away, routes


@pytest.fixture
def callers(market, monkeypatch, settings):
    add_roles()
    doors.stop_at_the_door(monkeypatch, settings)
    return doors.callers(EVERYONE)


@pytest.fixture
def dispatched(market):
    add_roles()
    submit(energy_bid("COAL", {20: 300, 40: 100}, reason="ALPHA's secret reason"))
    timetable.dispatch_next()


def may_enter(caller, route, view):
    """A page takes no token, so there its bearer is the public."""
    return (None if caller.by == "token" and not is_api(view) else caller.username) in admitted_to(route)


def test_every_route_and_socket_states_a_policy_and_is_in_the_table():
    for route, view in [*routes(), *CONSUMERS.items()]:
        assert admitted_to(route) <= EVERYONE
        assert policy_of(view) is not nobody, f"{route} states no policy"
    assert [str(route.pattern) for route in socket_routes] == [*CONSUMERS, ""]


def test_a_new_route_is_not_in_the_table():
    for route in ("new-page/", "api/v1/new-list/", "ws/new-topic/"):
        with pytest.raises(AssertionError, match="exactly one line"):
            admitted_to(route)


def test_each_method_of_each_route_admits_its_roles_and_no_others(callers, monkeypatch):
    doors.remember_answers(monkeypatch)
    wrong = []
    for route, view in routes():
        for caller in callers:
            expected = may_enter(caller, route, view)
            methods = [method for method in doors.methods_of(view) if caller.knock(method, route, view) != expected]
            wrong += [(route, caller.username, caller.by, methods)] if methods else []
    assert wrong == []


def test_each_kind_of_door_does_the_same_behind_all_the_middleware(callers):
    kinds = {doors.kind_of(view): (route, view) for route, view in routes()}
    for route, view in kinds.values():
        for caller in callers:
            for method in doors.METHODS if is_api(view) else ("GET", "POST", "DELETE"):
                response = caller.client.generic(method, address(route))
                outcome = (response.status_code == doors.LET_IN, is_turned_away(response))
                expected = may_enter(caller, route, view)
                assert outcome == (expected, not expected), (method, route, caller.username, caller.by)


def test_each_socket_admits_its_roles_and_no_others(callers, monkeypatch):
    monkeypatch.setattr("channels.db.close_old_connections", lambda: None)  # it would end the test's transaction
    for route in CONSUMERS:
        for caller in callers:
            assert caller.connects_to(route) == (caller.username in admitted_to(route)), (route, caller)
    assert not any(caller.connects_to("ws/new-topic/") for caller in callers)


@pytest.mark.parametrize("username", ["beta-admin", "grid", "expert", "regulator"])
def test_private_routes_open_and_name_no_rivals_unit(dispatched, visit, username):
    """BETA's administrator reads all that any member may. The rest read what is theirs alone."""
    client = visit(username)
    for route, view in routes():
        roles = admitted_to(route)
        is_theirs = username in roles and (username == "beta-admin" or "beta-admin" not in roles)
        if is_theirs and None not in roles and "GET" in doors.methods_of(view):
            for query in ("",) if "<int:" in route else ("", "?participant=ALPHA"):
                response = client.get(address(route) + query)
                assert response.status_code < 500, route
                assert query or not is_turned_away(response), route
                may_name = username == "regulator" or roles == {"beta-admin"}  # its forms list the public register
                assert may_name or "COAL" not in response.text.replace("/COAL/", ""), route


def test_the_owner_sees_them(dispatched, visit):
    owner = visit("alpha-viewer")
    assert "secret reason" in owner.get("/desk/bids/2025-01-02/COAL/").text
    assert owner.get("/api/v1/instructions/?duid=COAL").json()["results"][0]["target_mw"] == 250


def test_a_page_that_states_no_policy_is_closed(market, rf, django_user_model):
    request = rf.get("/")
    request.user = django_user_model.objects.get(username="operator")
    with pytest.raises(PermissionDenied):
        AccessMiddleware(HttpResponse).process_view(request, lambda request: HttpResponse(), (), {})


@pytest.mark.parametrize(
    ("username", "page"),
    [
        ("alpha", "/desk/"),
        ("operator", "/operations/"),
        ("regulator", "/monitoring/"),
        ("expert", "/expert/"),
        ("outsider", "/"),
    ],
)
def test_each_role_lands_on_its_own_page(market, visit, username, page):
    response = visit().post("/sign-in/", {"username": username, "password": PASSWORD}, format="multipart", follow=True)
    assert response.request["PATH_INFO"] == page


def test_guessing_a_password_is_stopped(market, visit):
    for password in ["a guess"] * 10 + [PASSWORD]:
        response = visit().post("/sign-in/", {"username": "alpha", "password": password}, format="multipart")
    assert "Too many wrong passwords" in response.text
