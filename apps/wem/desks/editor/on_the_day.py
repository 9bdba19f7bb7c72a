"""Balancing and LFAS Submissions, whose gates close through the day."""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal

from apps.core.frozen import Labelled
from apps.core.templatetags.market import dollars
from apps.wem.balancing import selectors as balancing
from apps.wem.desks.editor.sheet import Editor, Gate, Guide, Limit, Sheet
from apps.wem.facilities import selectors as facilities
from apps.wem.lfas import selectors as lfas
from apps.wem.rules import wem_time
from apps.wem.rules.balancing import gates as balancing_gates
from apps.wem.rules.balancing import lateness
from apps.wem.rules.lfas import timing, validation
from apps.wem.rules.standing import PORTFOLIO, Facility, Fuel, Kind
from apps.wem.rules.submissions import Cause, Purpose, Submission
from apps.wem.rules.wem_time import INTERVALS_PER_DAY, NUMBERS, interval_start

QUANTITY_HINTS = {
    Kind.SCHEDULED_GENERATOR: "The tranches and the unavailable capacity must add up to the sent out capacity.",
    Kind.NON_SCHEDULED_GENERATOR: "Give one tranche: your best estimate of the output.",
    Kind.BALANCING_PORTFOLIO: "Offer the portfolio's generators together, up to their sent out capacity.",
}


def next_balancing_start(at: datetime) -> datetime:
    """The first interval whose Balancing Gate Closure is still to come."""
    return max(wem_time.interval_at(at + wem_time.GATE_CLOSURE) + wem_time.INTERVAL, _market_start(at))


def next_lfas_start(at: datetime) -> datetime:
    """The start of the first LFAS Horizon whose gate is still to close."""
    start = next_balancing_start(at)
    while wem_time.lfas_gate_closure(start) <= at:
        start += wem_time.INTERVAL
    return start


def _market_start(at: datetime) -> datetime:
    return wem_time.day_start(facilities.opening_date() or wem_time.trading_date_at(at))


def _owners(held: dict[str, Facility]) -> dict[str, str]:
    return {code: each.participant for code, each in held.items()}


def _choices(members: Iterable[Labelled]) -> list[tuple[str, str]]:
    labels: dict[Labelled, str] = {Purpose.LFAS: "LFAS", Fuel.NON_LIQUID: "Non-liquid"}
    return [(member.value, labels.get(member, member.label)) for member in members]


def _capacity(facility: Facility, exact: bool = False) -> Limit:
    return Limit("sent out capacity", [facility.capacity_mw] * INTERVALS_PER_DAY, exact)


def _first_open(gates: list[Gate], day: date) -> str:
    if Gate.OPEN not in gates:
        return "Every interval of this day has closed."
    return f"The first open interval starts at {wem_time.show(interval_start(day, gates.index(Gate.OPEN) + 1))}."


def _enablements(code: str, day: date) -> list[Guide]:
    results = lfas.results_on(day)
    return [
        Guide("LFAS up", "MW", [each.up.enabled_mw.get(code) if each else None for each in results]),
        Guide("LFAS down", "MW", [each.down.enabled_mw.get(code) if each else None for each in results]),
    ]


def balancing_gate(code: str, start: datetime, at: datetime, *, has_offer: bool) -> Gate:
    if balancing_gates.is_open(code, start, at, has_offer=has_offer):
        return Gate.OPEN
    return Gate.LATE if at < start else Gate.CLOSED


def _causes(facility: Facility) -> list[Cause]:
    if facility.code == PORTFOLIO:
        return list(lateness.PORTFOLIO_CAUSES)
    usual = [Cause.INTERNAL_CONSTRAINT, Cause.EXTERNAL_CONSTRAINT, Cause.OPERATING_INSTRUCTION]
    return [Cause.INTERMITTENT_SOURCE, *usual] if facility.kind == Kind.NON_SCHEDULED_GENERATOR else usual


def _balancing_guides(facility: Facility, day: date) -> list[Guide]:
    forecasts = {each.interval_start: each.price for each in balancing.latest_forecasts()}
    out = facilities.outage_mw(day)
    members = [out[code] for code in facility.members or [facility.code]]
    return [
        Guide("Forecast price", "$/MWh", [forecasts.get(interval_start(day, number)) for number in NUMBERS]),
        Guide("On outage", "MW", [sum(each, Decimal(0)) or None for each in zip(*members, strict=True)]),
        *_enablements(facility.code, day),
    ]


def _unreplaced(facility: Facility, day: date) -> dict[int, Submission]:
    """The standing submissions that have not ended by a day."""
    own = balancing.submissions([facility.participant]).filter(facility=facility.code)
    standing = own.filter(trading_date=None, withdrawn_at=None).exclude(spent_from__lte=day)
    return {row.pk: row.record for row in standing if all(day < ending.from_day for ending in row.lodged.endings)}


def _balancing_sheet(code: str, day: date, at: datetime) -> Sheet:
    facility, limits = facilities.balancing_facilities_on(day)[code], facilities.price_limits_on(day)
    offers = enumerate(balancing.offers_of(code, day), 1)
    gates = [balancing_gate(code, interval_start(day, n), at, has_offer=offer is not None) for n, offer in offers]
    closing = "An interval closes two hours before it starts."
    if code == PORTFOLIO:
        closing = f"{lateness.PORTFOLIO_TIMES}, and close four hours before an interval starts."
    fuels = [fuel for fuel in (Fuel.NON_LIQUID, Fuel.LIQUID) if facility.fuel in (fuel, Fuel.DUAL)]
    purposes = [each for each in Purpose if each != Purpose.LFAS or code in lfas.providers_on(day)]
    return Sheet(
        in_force=balancing.submission_in_force(code, day),
        standing=_unreplaced(facility, day),
        gates=gates,
        notice=f"{_first_open(gates, day)} {closing}",
        hint=(
            f"{QUANTITY_HINTS[facility.kind]} Prices are at the facility (loss factor {facility.loss_factor:f}), from "
            f"{dollars(limits.minimum)} to {dollars(limits.maximum)}, or to {dollars(limits.alternative_maximum)} "
            "on liquid fuel."
        ),
        standing_from=day,
        limits={"tranches": _capacity(facility, exact=facility.kind == Kind.SCHEDULED_GENERATOR)},
        guides=_balancing_guides(facility, day),
        options={"fuels": _choices(fuels), "purposes": _choices(purposes), "ramp": f"{facility.ramp_mw_per_minute:f}"},
        causes=_causes(facility),
    )


def _lfas_gates(code: str, day: date, at: datetime) -> list[Gate]:
    closed, offers = timing.closed_count(day, at), lfas.offers_on(day)[code]
    is_held = code == PORTFOLIO and day <= timing.last_horizon_day(at) and not timing.portfolio_may_update(at)
    return [Gate.CLOSED if n <= closed or (is_held and offer) else Gate.OPEN for n, offer in enumerate(offers, 1)]


def _lfas_sheet(code: str, day: date, at: datetime) -> Sheet:
    facility, gates, results = lfas.providers_on(day)[code], _lfas_gates(code, day, at), lfas.results_on(day)
    closing = "Each six hours from 08:00 closes five hours before it starts."
    standing = lfas.submissions().filter(facility=code, participant=facility.participant)
    needed = [Guide(f"Needed {way}", "MW", mw) for way, mw in lfas.quantities_on(day).items()]
    return Sheet(
        in_force=lfas.submission_in_force(code, day),
        standing={row.pk: row.record for row in standing.filter(trading_date=None, withdrawn_at=None)},
        gates=gates,
        notice=f"{_first_open(gates, day)} {validation.PORTFOLIO_TIMES if code == PORTFOLIO else closing}",
        hint="Prices are in dollars for each MW held ready for one half-hour.",
        standing_from=day,
        limits={"up": _capacity(facility), "down": _capacity(facility)},
        guides=[
            *needed,
            Guide("Upward price", "$/MW", [each.up.price if each else None for each in results]),
            Guide("Downward price", "$/MW", [each.down.price if each else None for each in results]),
            *_enablements(code, day),
        ],
        options={"is_portfolio": code == PORTFOLIO},
    )


BALANCING = Editor(
    name="balancing",
    title="Balancing submission",
    subject_field="facility",
    needs="a generator",
    history_route="wem-balancing-submissions",
    subjects=lambda day: _owners(facilities.balancing_facilities_on(day)),
    usual_day=lambda at: wem_time.trading_date_at(next_balancing_start(at)),
    sheet=_balancing_sheet,
)
LFAS = Editor(
    name="lfas",
    title="LFAS submission",
    subject_field="facility",
    needs="a generator that provides load following",
    history_route="wem-lfas-desk",
    subjects=lambda day: _owners(lfas.providers_on(day)),
    usual_day=lambda at: wem_time.trading_date_at(next_lfas_start(at)),
    sheet=_lfas_sheet,
)
