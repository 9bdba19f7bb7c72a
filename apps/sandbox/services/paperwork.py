"""The demo's work in hand: next year's loss factors, and an application to aggregate."""

from datetime import datetime, timedelta
from decimal import Decimal
from random import Random

from apps.core import market_time
from apps.network.losses import selectors as register
from apps.network.losses import services as losses
from apps.network.rules import years
from apps.network.rules.factors import Entry
from apps.registration.aggregation import services as aggregation

LARGEST_MOVE_POINTS = 120  # in ten-thousandths


def lodge(seed: int, at: datetime) -> None:
    _publish_next_years_factors(seed, at)
    aggregation.apply(
        "PARDALOTE",
        "KESTFLT1",
        "Kestrel Ridge and Flint Hollow",
        ["KESTREL1", "FLINTGT1"],
        market_time.trading_date_at(at) + timedelta(weeks=6),
        "One control room runs both stations, and one AGC signal would be shared between them.",
        at=at,
        by=None,
    )


def _publish_next_years_factors(seed: int, at: datetime) -> None:
    chance, year, entries = Random(seed), years.year_at(at), []
    for row in register.register(register.connection_points(), year):
        move = Decimal(chance.randint(-LARGEST_MOVE_POINTS, LARGEST_MOVE_POINTS)).scaleb(-4)
        if row.generation and row.load:
            entries.append(Entry(row.connection_point, row.generation + move, row.load + move))
    losses.enter(year + 1, entries, at=at, by=None)
