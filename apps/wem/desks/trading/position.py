"""A participant's day, interval by interval, and its facilities now."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from apps.wem.balancing import selectors as balancing
from apps.wem.facilities import selectors as facilities
from apps.wem.lfas import selectors as lfas
from apps.wem.rules import wem_time
from apps.wem.rules.results import Position
from apps.wem.rules.standing import ZERO, Facility
from apps.wem.stem import selectors as stem

Expected = dict[str, dict[datetime, Decimal]]
INTERVALS_AHEAD = 4


@dataclass(frozen=True)
class Interval:
    """`mw` has an item for each facility: its instruction once the interval has begun, and before that its forecast."""

    start: datetime
    is_instructed: bool
    bilateral_mwh: Decimal
    stem_mwh: Decimal | None
    stem_price: Decimal | None
    price: Decimal | None
    forecast_price: Decimal | None
    mw: list[Decimal | None]

    @property
    def net_contract_mwh(self) -> Decimal:
        return self.bilateral_mwh + (self.stem_mwh or ZERO)


@dataclass(frozen=True)
class Plant:
    facility: Facility
    start_mw: Decimal | None
    target_mw: Decimal | None
    is_out_of_merit: bool
    lfas_up_mw: Decimal | None
    lfas_down_mw: Decimal | None
    provides_lfas: bool
    expected_mw: list[Decimal | None]


def intervals(participant: str, day: date, expected: Expected) -> list[Interval]:
    codes, results = balancing.codes_of([participant], day), stem.results_on(day)
    bilateral = [] if results else stem.bilateral_positions(day)
    forecasts = {each.interval_start: each.price for each in balancing.latest_forecasts()}
    dispatches = balancing.dispatches_on(day).defer("packed_order")
    targets = {each.interval_start_at: each.instructed.target_mw for each in dispatches}
    rows = []
    for index, published in enumerate(balancing.prices_on(day)):
        start = wem_time.interval_start(day, index + 1)
        if results:
            own = results[index].positions.get(participant, Position())
        else:
            own = Position(bilateral_mwh=bilateral[index].get(participant, ZERO))
        rows.append(
            Interval(
                start=start,
                is_instructed=start in targets,
                bilateral_mwh=own.bilateral_mwh,
                stem_mwh=own.stem_mwh if results else None,
                stem_price=results[index].price if results else None,
                price=published.price if published else None,
                forecast_price=None if published else forecasts.get(start),
                mw=[
                    targets[start].get(code) if start in targets else expected.get(code, {}).get(start)
                    for code in codes
                ],
            )
        )
    return rows


def starts_ahead(day: date, at: datetime) -> list[datetime]:
    """The next intervals, from the start of `day` if it is still to come."""
    first = max(wem_time.interval_at(at) + wem_time.INTERVAL, wem_time.day_start(day))
    return [first + index * wem_time.INTERVAL for index in range(INTERVALS_AHEAD)]


def plant(participant: str, day: date, at: datetime, expected: Expected) -> list[Plant]:
    """The Balancing Facilities held on a day, in the interval under way."""
    start, providers = wem_time.interval_at(at), lfas.providers_on(day)
    dispatch, enabled = balancing.dispatch_at(start), lfas.result_at(start)
    return [
        Plant(
            facility=facility,
            start_mw=dispatch.instructed.start_mw.get(code) if dispatch else None,
            target_mw=dispatch.instructed.target_mw.get(code) if dispatch else None,
            is_out_of_merit=dispatch is not None and code in dispatch.instructed.out_of_merit,
            lfas_up_mw=enabled.up.enabled_mw.get(code) if enabled else None,
            lfas_down_mw=enabled.down.enabled_mw.get(code) if enabled else None,
            provides_lfas=code in providers,
            expected_mw=[expected.get(code, {}).get(ahead) for ahead in starts_ahead(day, at)],
        )
        for code, facility in sorted(facilities.balancing_facilities_on(day).items())
        if facility.participant == participant
    ]
