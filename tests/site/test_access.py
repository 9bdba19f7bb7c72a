"""Every route against every role."""

import re

import pytest
from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse

from apps.core.access import AccessMiddleware, nobody, policy_of
from apps.operations import timetable
from tests.markets import PASSWORD, energy_bid, submit
from tests.site.routes import address, is_turned_away, routes

EVERYONE = {None, "outsider", "alpha", "alpha-viewer", "beta", "operator", "regulator", "expert"}
MEMBERS = {"alpha", "alpha-viewer", "beta"}

# Who is let in. A route that matches none fails the test.
ADMITTED = {
    r"$|sign-|healthz|api/(schema|docs)/": EVERYONE,
    r"api/v1/(prices|fcas-prices|region-totals|flows|intervals|regions|interconnectors|participants|units)/": EVERYONE,
    r"api/v1/clock/$": EVERYONE,
    r"(api/v1/)?notices/": EVERYONE,
    r"pasa/(seven-days|two-years)/|api/v1/pasa/(short-term|medium-term|runs)/": EVERYONE,
    r"(api/v1/)?pasa/what-if/": MEMBERS | {"operator"},
    r"explore/|api/v1/explore/": EVERYONE,
    r"constraints/|api/v1/constraints/": EVERYONE,
    r"(api/v1/)?network/": EVERYONE,
    r"aggregation/apply/": MEMBERS,
    r"(api/v1/)?aggregation/(?!apply)": MEMBERS | {"operator"},
    r"(api/v1/)?real-market/": EVERYONE,
    r"(api/v1/)?predispatch/(?!schedule)": EVERYONE,
    r"(api/v1/)?predispatch/schedule/": MEMBERS | {"operator"},
    r"(api/v1/)?demand-forecast/": EVERYONE,
    r"farms/|forecast-files/|demand-response/": MEMBERS | {"operator"},
    r"(api/v1/)?(history|statistics|emissions|published-bids|congestion|documents)/": EVERYONE,
    r"Reports|Data_Archive|aemo/|api/v1/publications/": EVERYONE,
    r"(api/v1/)?inbox/": EVERYONE - {None},
    r"(api/v1/)?monitoring/": {"operator", "regulator"},
    r"(api/v1/)?(settlements|metering|prudentials)/(?!reallocations/(propose|value|.+/[a-z]+/))": MEMBERS
    | {"operator"},
    r"(api/v1/)?settlements/reallocations/(propose|value|.+/[a-z]+)/": MEMBERS,
    r"(api/v1/)?settlement-data/": EVERYONE,
    r"(api/v1/)?(interventions|auction-results|leaderboard)/": EVERYONE,
    r"(api/v1/)?(contracts|compensation|auctions|directions)/": MEMBERS | {"operator"},
    r"(api/v1/)?expert/": {"expert"},
    r"home/": EVERYONE - {None},
    r"participants/|units/|(api/v1/)?apply/": EVERYONE,
    r"(api/v1/)?(applications|account)/": EVERYONE - {None},
    r"company/$": MEMBERS,
    r"company/.|api/v1/company/": set(),  # administrators: see tests/registration
    r"desk/$|desk/(history|instructions)/|api/v1/bids/check/": MEMBERS,
    r"desk/bids/|api/v1/(bids/$|bids/in-force|instructions|forecasts)": MEMBERS | {"operator"},
    r"desk/files/|api/v1/bids/upload/|NEMWholesale/bidding/(v1/)?submit": MEMBERS,
    r"(desk|api/v1/bids)/(defaults|commitments)/.+/withdraw/|api/v1/bids/late-rebids/.+/record/": MEMBERS,
    r"(desk|api/v1/bids)/(submissions|defaults|commitments|late-rebids)/$": MEMBERS | {"operator"},
    r"desk/(submissions|late-rebids)/<|api/v1/bids/download/|NEMWholesale/bidding/(v1/)?get": MEMBERS | {"operator"},
    r"(api/v1/)?(conformance|telemetry)/": MEMBERS | {"operator"},
    r"(api/v1/)?reliability/": EVERYONE,
    r"(desk|api/v1)/(pasa-offers/(?!upload)|energy-limits/)": MEMBERS | {"operator"},
    r"api/v1/pasa-offers/upload/|NEMWholesale/v1/mtpasaoffers/": MEMBERS,
    r"(desk|api/v1)/outages/": set(),  # network providers: see tests/constraints
    r"operations/|api/v1/(operations|runs|clock/control|alerts|audit|settings)/": {"operator"},
}


@pytest.fixture
def dispatched(market):
    submit(energy_bid("COAL", {20: 300, 40: 100}, reason="ALPHA's secret reason"))
    timetable.dispatch_next()


@pytest.mark.parametrize("username", sorted(EVERYONE, key=str))
def test_each_route_admits_its_roles_and_no_others(dispatched, visit, username):
    client = visit(username)
    for route, view in routes():
        stated = [admitted for pattern, admitted in ADMITTED.items() if re.match(pattern, route)]
        assert len(stated) == 1, f"{route} must match exactly one line of ADMITTED"
        assert policy_of(view) is not nobody, f"{route} states no policy"
        response = client.get(address(route))
        assert response.status_code < 500, route
        assert is_turned_away(response) == (username not in stated[0]), route


def test_no_private_route_names_a_rivals_unit(dispatched, visit):
    client = visit("beta")
    for route, view in routes():
        if not policy_of(view)(AnonymousUser()) and "operations/" not in route:
            text = client.get(address(route) + "?participant=ALPHA").text + client.get(address(route)).text
            assert "COAL" not in text.replace("/COAL/", ""), route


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
