"""Metered Schedules (9.3.3, 9.3.4), and the readings that they lack."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import groupby

from apps.core.frozen import Frozen
from apps.wem.rules import wem_time
from apps.wem.rules.standing import ZERO, Facility, Kind, Readings
from apps.wem.rules.wem_time import INTERVALS_PER_DAY, NUMBERS

NOTIONAL_METER = "Notional Wholesale Meter"  # no facility's code can have a space
GENERATORS = (Kind.SCHEDULED_GENERATOR, Kind.NON_SCHEDULED_GENERATOR)
LOADS = (Kind.NON_DISPATCHABLE_LOAD, Kind.INTERRUPTIBLE_LOAD)


class Metered(Frozen, frozen=True):
    """One facility's interval. `schedule_mwh` is at the reference node; consumption is negative."""

    facility: str
    participant: str
    kind: Kind
    sent_out_mwh: Decimal
    schedule_mwh: Decimal
    from_scada: bool = False


class MeteredTotals(Frozen, frozen=True):
    """What 10.5.1(h) and (j)(iii) make public. Load is positive, and includes the Notional Wholesale Meter."""

    holder_generation_mwh: Decimal
    other_generation_mwh: Decimal
    load_mwh: Decimal


def with_meters(facilities: Mapping[str, Facility]) -> list[Facility]:
    """A demand side programme has no Metered Schedule: its loads do."""
    return [facility for facility in facilities.values() if facility.kind in GENERATORS + LOADS]


def energy_mwh(readings: Readings | None, index: int) -> Decimal | None:
    """Meter data, or else SCADA."""
    if readings is None:
        return None
    metered = readings.metered_mwh[index]
    return readings.scada_mwh[index] if metered is None else metered


def start_mw(readings: Readings | None, index: int) -> Decimal | None:
    """The SOI Quantity, or else the output at the end of the interval before."""
    if readings is None:
        return None
    start = readings.start_mw[index]
    return readings.end_mw[index - 1] if start is None and index else start


def schedules(
    facilities: Iterable[Facility], readings: Mapping[str, Readings], holder: str, index: int
) -> dict[str, Metered] | None:
    """None if any reading is missing. The Notional Wholesale Meter brings the sum to zero (9.3.4A)."""
    found = {}
    for facility in facilities:
        code = facility.code
        mwh = energy_mwh(readings.get(code), index)
        if mwh is None:
            return None
        from_scada = readings[code].metered_mwh[index] is None
        found[code] = Metered(code, facility.participant, facility.kind, mwh, mwh * facility.loss_factor, from_scada)
    rest = ZERO - sum(each.schedule_mwh for each in found.values())
    return found | {NOTIONAL_METER: Metered(NOTIONAL_METER, holder, Kind.NON_DISPATCHABLE_LOAD, rest, rest)}


def portfolio_loss_factor(members: Sequence[Metered]) -> Decimal:
    """The members' loss factors, weighted by what each sent out. It is 1 if together they sent out nothing."""
    sent_out = sum((each.sent_out_mwh for each in members), ZERO)
    adjusted = sum((each.schedule_mwh for each in members), ZERO)
    return adjusted / sent_out if sent_out > 0 and adjusted > 0 else Decimal(1)


def totals(metered: Mapping[str, Metered], holder: str) -> MeteredTotals:
    generators = [each for each in metered.values() if each.kind in GENERATORS]
    return MeteredTotals(
        sum((each.schedule_mwh for each in generators if each.participant == holder), ZERO),
        sum((each.schedule_mwh for each in generators if each.participant != holder), ZERO),
        ZERO - sum(each.schedule_mwh for each in metered.values() if each.kind in LOADS),
    )


def missing_readings(facilities: Mapping[str, Facility], readings: Mapping[str, Readings]) -> Iterator[str]:
    """A generator also needs its SOI Quantity, for its theoretical energy schedules."""
    for facility in with_meters(facilities):
        own = readings.get(facility.code)
        if gaps := [number for number in NUMBERS if energy_mwh(own, number - 1) is None]:
            yield f"{facility.code} has no meter or SCADA energy for {in_words(gaps)}"
        elif facility.kind in GENERATORS and (gaps := [n for n in NUMBERS if start_mw(own, n - 1) is None]):
            yield f"{facility.code} has no start-of-interval MW for {in_words(gaps)}"


def in_words(numbers: Sequence[int]) -> str:
    """Intervals as spans of time, such as "08:00 to 09:30, 14:00 to 14:30"."""
    if len(numbers) == INTERVALS_PER_DAY:
        return "the whole day"
    runs = ([number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]))
    return ", ".join(f"{_hour(run[0])} to {_hour(run[-1] + 1)}" for run in runs)


def _hour(number: int) -> str:
    hours, half = divmod(number - 1, 2)
    return f"{(wem_time.DAY_STARTS.hour + hours) % 24:02}:{30 * half:02}"
