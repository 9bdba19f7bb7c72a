"""Reads programmes' terms, merit orders, instructions and payments."""

from collections import defaultdict
from datetime import date, datetime
from decimal import Decimal
from itertools import groupby

from django.db.models import QuerySet

from apps.core.frozen import Frozen
from apps.wem.facilities import selectors as facilities
from apps.wem.programmes.models import DemandDispatch, DemandInstruction, DemandMeritOrder, ProgrammeTerms
from apps.wem.rules import wem_time
from apps.wem.rules.programmes import tranches
from apps.wem.rules.programmes.order import DayOrder, Place
from apps.wem.rules.programmes.terms import Terms, combined
from apps.wem.rules.results import DemandPayment
from apps.wem.rules.standing import ZERO, Facility, Kind


class Delivery(Frozen, frozen=True):
    """A programme's dispatch in an interval. Nothing is deemed until it has been metered."""

    facility: str
    participant: str
    interval_start: datetime
    instructed_mw: Decimal
    metered_mwh: Decimal | None
    deemed_mwh: Decimal
    split: tranches.Split


class YearStanding(Frozen, frozen=True):
    facility: Facility
    terms: Terms
    thresholds: tranches.Thresholds
    so_far: tranches.Split
    tranche: int
    deliveries: list[Delivery]


def programmes_on(day: date) -> dict[str, Facility]:
    registered = facilities.facilities_on(day)
    return {code: each for code, each in registered.items() if each.kind == Kind.DEMAND_SIDE_PROGRAMME}


def term_changes() -> QuerySet[ProgrammeTerms]:
    """In the order in which they take effect."""
    return ProgrammeTerms.objects.order_by("from_day", "pk")


def terms_on(day: date) -> defaultdict[str, Terms]:
    terms: defaultdict[str, Terms] = defaultdict(Terms)
    for row in term_changes().filter(from_day__lte=day):
        terms[row.facility] = combined([terms[row.facility], row.change])
    return terms


def day_order(day: date) -> DayOrder | None:
    row = DemandMeritOrder.objects.filter(pk=day).first()
    return row.order if row else None


def merit_order_on(day: date) -> list[tuple[Place, ...]] | None:
    """Each interval's order, or None before it is determined. A place's price is confidential."""
    order = day_order(day)
    return [order.for_interval(number) for number in wem_time.NUMBERS] if order else None


def dispatches() -> QuerySet[DemandDispatch]:
    """Newest first."""
    return DemandDispatch.objects.order_by("-pk")


def instructions() -> QuerySet[DemandInstruction]:
    """Earliest first, with those that were cancelled."""
    return DemandInstruction.objects.order_by("interval_start_at", "pk")


def instructed_on(day: date) -> defaultdict[int, dict[str, Decimal]]:
    """MW of reduction, by interval number and programme."""
    totals: defaultdict[int, dict[str, Decimal]] = defaultdict(dict)
    for row in instructions().filter(trading_date=day, is_cancelled=False):
        interval = totals[wem_time.number_at(row.interval_start_at)]
        interval[row.facility] = interval.get(row.facility, ZERO) + row.mw
    return totals


def thresholds_for(facility: Facility, terms: Terms, settings: dict[str, Decimal]) -> tranches.Thresholds:
    prices = settings["reserve_capacity_price"], settings["dsm_capacity_price"]
    top_up = tranches.top_up_dollars(facility.capacity_credits_mw, *prices)
    return tranches.Thresholds(terms.calculated_mwh or ZERO, top_up)


def deliveries_in(first_day: date, last_day: date) -> list[Delivery]:
    """Earliest first. Tranches are counted from the start of each capacity year."""
    since = wem_time.capacity_year_start(first_day)
    rows = DemandInstruction.objects.filter(trading_date__range=(since, last_day), is_cancelled=False)
    days = rows.order_by("trading_date").values_list("trading_date", flat=True).distinct()
    deliveries = []
    for _, days_of_year in groupby(days, wem_time.capacity_year_start):
        so_far: defaultdict[str, tranches.Split] = defaultdict(tranches.Split)
        for day in days_of_year:
            deliveries += _deliveries_on(day, so_far)
    return [each for each in deliveries if each.interval_start >= wem_time.day_start(first_day)]


def _deliveries_on(day: date, so_far: defaultdict[str, tranches.Split]) -> list[Delivery]:
    """Adds them to `so_far` too."""
    programmes, all_terms = programmes_on(day), terms_on(day)
    readings, settings = facilities.readings_on(day), facilities.settings_on(day)
    deliveries = []
    for number, instructed in instructed_on(day).items():
        for code in sorted(instructed.keys() & programmes.keys()):
            facility, terms, mw = programmes[code], all_terms[code], instructed[code]
            metered = readings[code].metered_mwh[number - 1] if code in readings else None
            deemed = ZERO if metered is None else tranches.deemed_mwh(mw, terms.relevant_demand_mw or ZERO, metered)
            thresholds = thresholds_for(facility, terms, settings)
            prices = {"extra_price": terms.extra_price(number), "price": terms.price(number)}
            split = tranches.split(deemed, so_far[code], thresholds, **prices)
            so_far[code] += split
            start = wem_time.interval_start(day, number)
            deliveries.append(Delivery(code, facility.participant, start, mw, metered, deemed, split))
    return deliveries


def payments_in(first_day: date, last_day: date) -> list[DemandPayment]:
    """One for each instructed interval that has been metered (6.17.6)."""
    return [_payment(each) for each in deliveries_in(first_day, last_day) if each.metered_mwh is not None]


def _payment(delivery: Delivery) -> DemandPayment:
    dollars = delivery.split.tranche_2_dollars, delivery.split.tranche_3_dollars
    return DemandPayment(
        delivery.facility, delivery.participant, delivery.interval_start, delivery.deemed_mwh, *dollars
    )


def standings_on(day: date) -> dict[str, YearStanding]:
    """Each programme's capacity year, to the end of a day."""
    deliveries = deliveries_in(wem_time.capacity_year_start(day), day)
    terms, settings = terms_on(day), facilities.settings_on(day)
    standings = {}
    for code, facility in programmes_on(day).items():
        own = [each for each in deliveries if each.facility == code]
        so_far = sum((each.split for each in own), tranches.Split())
        thresholds = thresholds_for(facility, terms[code], settings)
        tranche = tranches.tranche_of(so_far, thresholds)
        standings[code] = YearStanding(facility, terms[code], thresholds, so_far, tranche, own)
    return standings
