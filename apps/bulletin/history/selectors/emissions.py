"""The intensity index and its table of factors (NER 3.13.14)."""

from bisect import bisect_right
from collections import defaultdict
from datetime import date

from apps.bulletin.history.models import EmissionFactor
from apps.bulletin.history.selectors import summaries
from apps.bulletin.history.selectors.plant import IN_THE_INDEX
from apps.bulletin.history.selectors.tables import Row
from apps.bulletin.rules.history import emissions
from apps.bulletin.rules.history.emissions import Emissions, Factor
from apps.bulletin.rules.history.readings import WHOLE_MARKET
from apps.bulletin.rules.history.windows import DAY, Window
from apps.core import market_time
from apps.registration.models import Unit, UnitRegistration

SPANS = ("30d", "90d", "1y")
FIGURES = ("energy_mwh", "tonnes", "index", "unrated_mwh", "unrated_percent")
REGISTERED = "The unit's entry in the register"
Daily = dict[str, dict[date, Emissions]]


def daily(window: Window) -> Daily:
    """By region and then by trading day, with the whole market last."""
    versions = _versions()
    starts = sorted({factor.from_date for factor in versions if factor.from_date})
    factors_from: dict[int, dict[str, Factor]] = {}
    found: Daily = defaultdict(dict)
    by_day = defaultdict(list)
    for region, days in summaries.tallies(summaries.GENERATION, window).items():
        for end, generation in days.items():
            day = market_time.trading_date_of(end)
            started = bisect_right(starts, day)
            if started not in factors_from:
                factors_from[started] = emissions.in_force(versions, day)
            found[region][day] = emissions.emitted(generation, factors_from[started])
            by_day[day].append(found[region][day])
    if by_day:
        found[WHOLE_MARKET] = {day: emissions.together(by_day[day]) for day in sorted(by_day)}
    return dict(found)


def figures(emitted: Emissions) -> Row:
    named = {name: getattr(emitted, name) for name in FIGURES}
    return {name: None if value is None else round(value, 5) for name, value in named.items()}


def factors(day: date) -> list[Row]:
    """Each unit that is in the index on a day, with its factor and the source, or None for both."""
    start = market_time.trading_day_start(day)
    registered = UnitRegistration.objects.filter(IN_THE_INDEX, valid_from_at__lt=start + DAY)
    rows = registered.exclude(valid_to_at__lte=start).order_by("unit", "valid_from_at")
    units = {row[0]: row for row in rows.values_list("unit", "unit__name", "connection_point__region", "unit__fuel")}
    held = emissions.in_force(_versions(), day)
    return [
        {"unit": duid, "name": name, "region": region, "fuel": fuel}
        | {fact: getattr(held.get(duid), fact, None) for fact in ("tonnes_per_mwh", "source", "from_date")}
        for duid, name, region, fuel in units.values()
    ]


def _versions() -> list[Factor]:
    registered = Unit.objects.values_list("duid", "emission_factor")
    entered = EmissionFactor.objects.order_by("from_date", "id")
    return [
        *(Factor(duid, factor, REGISTERED) for duid, factor in registered if factor is not None),
        *(Factor(*row) for row in entered.values_list("unit", "tonnes_per_mwh", "source", "from_date")),
    ]
