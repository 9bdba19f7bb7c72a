"""Whether there is a WEM, and its settings."""

import hmac
from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple

from django.db import connection
from django.db.models import QuerySet

from apps.core.errors import Refused
from apps.wem.facilities.models import Market, SettingVersion
from apps.wem.rules.facilities.settings import DEFINITIONS, STARTING, first_unopened_day
from apps.wem.rules.standing import PriceLimits

RANK_BYTES = 6


class Opening(NamedTuple):
    first_day: date
    holder: str
    seed: str
    revision: str


def opening() -> Opening | None:
    """Nearly every selector starts here, so it goes past the ORM."""
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT first_day, portfolio_holder_id, seed, revision FROM {Market._meta.db_table}")
        row = cursor.fetchone()
    return Opening(*row) if row else None


def required_opening() -> Opening:
    if market := opening():
        return market
    raise Refused("The WEM has not been opened. An operator opens it under Operations, WEM set-up.")


def opening_date() -> date | None:
    """The first trading day, or None if there is no WEM."""
    market = opening()
    return market.first_day if market else None


def portfolio_holder() -> str | None:
    market = opening()
    return market.holder if market else None


def settings_on(day: date) -> dict[str, Decimal]:
    market = opening()
    return dict(_settings(market.revision, max(day, market.first_day)) if market else STARTING)


@lru_cache(maxsize=128)
def _settings(revision: str, day: date) -> dict[str, Decimal]:
    begun = SettingVersion.objects.filter(from_day__lte=day).order_by("from_day", "id")
    return STARTING | {key: plain(value) for key, value in begun.values_list("key", "value")}


def plain(value: Decimal) -> Decimal:
    """Without the zeros that its column added."""
    return Decimal(f"{value.normalize():f}")


def price_limits_on(day: date) -> PriceLimits:
    values = settings_on(day)
    return PriceLimits(values["minimum_price"], values["maximum_price"], values["alternative_maximum_price"])


def setting_versions() -> QuerySet[SettingVersion]:
    return SettingVersion.objects.order_by("-from_day", "key", "-id")


def daily_rank(day: date, code: str) -> int:
    """The daily random number that breaks ties. Nobody can foresee it without the market's seed."""
    return daily_ranks(day, [code])[code]


def daily_ranks(day: date, codes: Iterable[str]) -> dict[str, int]:
    seed = required_opening().seed
    return {code: _rank(seed, day, code) for code in codes}


@lru_cache(maxsize=4096)
def _rank(seed: str, day: date, code: str) -> int:
    return int.from_bytes(hmac.digest(seed.encode(), f"{day} {code}".encode(), "sha256")[:RANK_BYTES])


def setting_rows(day: date) -> list[dict[str, Any]]:
    values = settings_on(day)
    return [
        {"key": key, "label": about.label, "value": values[key], "unit": about.unit, "clause": about.clause}
        for key, about in DEFINITIONS.items()
    ]


def first_changeable_day(at: datetime) -> date:
    return max(first_unopened_day(at), opening_date() or date.min)
