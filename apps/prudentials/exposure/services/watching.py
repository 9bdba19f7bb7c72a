"""Keeps the daily history of regions and positions, and warns of limits."""

from datetime import datetime
from decimal import Decimal

from django.db.models import Max
from django.urls import reverse

from apps.core import alerts, market_settings
from apps.core.billing_time import DAY, day_at, day_start
from apps.core.market_time import show
from apps.core.money import ZERO
from apps.core.transactions import one_at_a_time
from apps.prudentials.credit.services import requirements
from apps.prudentials.exposure.models import DailyPosition, Determination, RegionDay
from apps.prudentials.exposure.selectors import market, positions, potential
from apps.prudentials.rules.exposure.position import Position
from apps.registration.messages import tell_participant

DAYS_PER_TURN = 14
FIGURES = ("outstandings", "credit_support", "prudential_margin", "trading_limit", "typical_accrual", "credit_limit")
WORDS = {"near": "near its trading limit", "over": "over its trading limit"}


def sum_up_days(at: datetime) -> bool:
    """Adds the next few ended days to the regions' history, and says whether there were any."""
    last = RegionDay.objects.aggregate(last=Max("day"))["last"]
    after, added = day_start(last + DAY) if last else market.BEGINNING, 0
    for day in market.dispatched_days(after, day_start(day_at(at))):
        totals = market.region_totals(day, at)
        rows = [
            RegionDay(
                region_id=region,
                day=day,
                intervals=len(prices),
                energy_mwh=totals.energy_mwh[region],
                cost=Decimal(totals.cost[region]),
            )
            for region, prices in totals.prices.items()
        ]
        RegionDay.objects.bulk_create(rows, ignore_conflicts=True)
        added += bool(rows)
        if added == DAYS_PER_TURN:
            break
    return bool(added)


def take_positions(at: datetime) -> None:
    """Only a participant with prudential settings is warned, or asked for more support."""
    found, values = positions(at), potential.totals(potential.uncompleted(at))
    determined = set(Determination.objects.values_list("participant", flat=True).distinct())
    watched = [row for row in found if row.participant in determined]
    warning_percent = market_settings.values_at(at)["credit_warning_percent"]
    rows = [
        DailyPosition(
            participant_id=row.participant,
            day=day_at(at),
            taken_at=at,
            potential_value=values[row.participant],
            **{name: getattr(row, name) for name in FIGURES},
        )
        for row in found
    ]
    changing = [*FIGURES, "taken_at", "potential_value"]
    excesses = {
        row.participant: max(values[row.participant] - row.trading_margin, ZERO)
        for row in watched
        if not row.meets_criteria
    }
    with one_at_a_time():
        DailyPosition.objects.bulk_create(
            rows, update_conflicts=True, update_fields=changing, unique_fields=["participant", "day"]
        )
        for state in WORDS:
            _warn([row for row in watched if row.state(warning_percent) == state], state, at)
        requirements.cover_potential_values(excesses, at)


def _warn(found: list[Position], state: str, at: datetime) -> None:
    """A participant hears once a day. The operator has one alert for all."""
    for row in found:
        name = row.participant
        body = (
            f"At {show(at)} outstandings were {row.outstandings:,.2f} dollars against a trading limit of "
            f"{row.trading_limit:,.2f}. Above the limit the operator may give a call notice (NER 3.3.11). "
            "Credit support, a security deposit or a reallocation would add headroom."
        )
        link = reverse("participant-prudentials", args=[name])
        tell_participant(name, f"{name} is {WORDS[state]}", body, link, f"limit-{state}:{day_at(at)}", at)
    key, names = f"trading-limit-{state}", [row.participant for row in found]
    if names:
        message = f"{WORDS[state].capitalize()}: {requirements.listed(names)}."
        alerts.raise_alert(key, message, at=at, link=reverse("credit-watch"))
    else:
        alerts.withdraw(key, at=at)
