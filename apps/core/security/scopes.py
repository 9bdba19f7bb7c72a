"""What a token may do, within what its user may. A token with no scopes is unrestricted."""

import re
from collections.abc import Callable
from typing import Any, TypeVar

from django.db import models

ViewT = TypeVar("ViewT")
READING_METHODS = ("GET", "HEAD", "OPTIONS")


class Scope(models.TextChoices):
    READ = "read", "Read"
    BID = "bid", "Bid"
    DATA = "data", "Send telemetry, forecasts and meter data"
    BUSINESS = "business", "Registration, settlement, credit, auctions and contracts"
    OPERATE = "operate", "Operate or monitor the market"
    TOKENS = "tokens", "Issue and revoke tokens"


UNRESTRICTED = None
# The scope of a write whose view states none. Any other write needs an unrestricted token.
WRITES = {
    Scope.BID: r"/NEMWholesale/|/api/v1/(bids|pasa-offers|energy-limits|wem|conformance|directions)/",
    Scope.DATA: r"/api/v1/(telemetry|forecasts|metering)/",
    Scope.BUSINESS: (
        r"/api/v1/(aggregation|applications|auctions|compensation|contracts|outages|prudentials|settlements)/"
        r"|/api/v1/company/(categories|closure-years|deregistrations|transfers|units|unit-[a-z]+)/"
    ),
    Scope.OPERATE: r"/api/v1/(operations|alerts|clock|expert|monitoring|runs|settings)/",
    Scope.READ: r"/api/v1/explore/",
}


def writes_need(scope: Scope | None) -> Callable[[ViewT], ViewT]:
    """States the scope of an API view's writes, in place of the one that its path would give."""

    def decorate(view: Any) -> Any:
        view.write_scope = scope
        return view

    return decorate


def needed_for(method: str, path: str, view: object) -> Scope | None:
    if method in READING_METHODS:
        return Scope.READ
    by_path = next((scope for scope, paths in WRITES.items() if re.match(paths, path)), UNRESTRICTED)
    return getattr(view, "write_scope", by_path)


def cover(held: list[str], needed: str | None) -> bool:
    return not held or needed in held
