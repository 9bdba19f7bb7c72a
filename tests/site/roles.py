"""Every role, and who is let in where. This is stated here a second time, apart from the views' own policies."""

import re

from apps.core import accounts
from apps.registration import services as registration
from apps.registration.models import Participant, Role
from apps.registration.rules.categories import Category
from tests.markets import PASSWORD, SET_UP

MEMBERS = {"alpha", "alpha-viewer", "beta", "beta-admin", "grid"}
EVERYONE = MEMBERS | {None, "outsider", "operator", "regulator", "expert"}

# Who is let in. A route that matches none fails the test.
ADMITTED = {
    r"$|sign-|(api/v1/)?password-reset/|healthz|readyz|api/(schema|docs)/": EVERYONE,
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
    r"company/.|api/v1/company/": {"beta-admin"},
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
    r"(desk|api/v1)/outages/": {"grid"},
    r"operations/|metrics|api/v1/(operations|health|runs|clock/control|alerts|audit|settings)/": {"operator"},
    r"ws/(prices|price-revisions|forecasts|notices|clock)/$": EVERYONE,
    r"ws/wem/(prices|events)/$": EVERYONE,
    r"(api/v1/)?wem/(?!desk/)": EVERYONE,
    r"wem/desk/($|edit/)|api/v1/wem/desk/programmes/prices": MEMBERS,
    r"wem/desk/(?!$|edit/)|api/v1/wem/desk/(?!programmes/prices)": MEMBERS | {"operator"},
    r"ws/inbox/$": EVERYONE - {None},
    r"ws/instructions/$": MEMBERS | {"operator"},
}
_PATTERNS = [(re.compile(pattern), roles) for pattern, roles in ADMITTED.items()]


def admitted_to(route):
    stated = [roles for pattern, roles in _PATTERNS if pattern.match(route)]
    assert len(stated) == 1, f"{route} must match exactly one line of ADMITTED"
    return stated[0]


def add_roles():
    """The two that `tests.markets` lacks: a participant's administrator, and a network provider."""
    grid = registration.add_participant("GRID", "Grid", categories=[Category.NETWORK_SERVICE_PROVIDER], **SET_UP)
    beta = Participant.objects.get(id="BETA")
    for username, participant, role in [("beta-admin", beta, Role.ADMINISTRATOR), ("grid", grid, Role.TRADER)]:
        registration.grant_role(accounts.create_user(username, PASSWORD, **SET_UP), participant, role, **SET_UP)
