"""Reads a submission in AEMO's JSON. Keys match in any letter case, and those not known are ignored."""

from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal
from typing import Any, TypeVar

from msgspec.structs import replace

from apps.bidding.rules import ranges
from apps.bidding.rules.bids import BidDraft, Cover, Explanation, InflexibilityProfile, PeriodRange
from apps.bidding.rules.formats import vocabulary
from apps.bidding.rules.formats.vocabulary import COVER_KEYS, PERIOD_KEYS, PROFILE_KEYS, TEXT_KEYS, TIME_KEYS, Units
from apps.bidding.rules.lodgements import Lodgement, Origin
from apps.core import market_time
from apps.core.errors import Problem
from apps.core.market_time import PERIODS_PER_DAY
from apps.core.products import Service, UnitKind
from apps.core.tables import spellings

ValueT = TypeVar("ValueT")
MOST_ITEMS, MOST_BANDS, MOST_FAULTS = 2000, 100, 5000
NAMES = {
    **COVER_KEYS,
    **PERIOD_KEYS,
    **{f"fast_start.{field}": f"fastStartProfile.{key}" for field, key in PROFILE_KEYS.items()},
    **{f"explanation.{field}": f"rebidExplanation.{key}" for field, key in (TEXT_KEYS | TIME_KEYS).items()},
    "bids": "energyBids",
    "trading_date": "tradingDate",
    "is_default": "tradingDate",
    "band_mw": "bandAvail",
    "first": "periodId",
    "last": "periodId",
    "fast_start": "fastStartProfile",
    "daily_energy_mwh": "dailyEnergyConstraint",
}


class _Object:
    """A JSON object. A value that cannot be read adds a fault and gives None, so that every fault is found."""

    def __init__(self, data: object, path: str, label: str, faults: list[Problem]) -> None:
        self.path, self.label, self.faults = path, label, faults
        self.is_object = isinstance(data, dict)
        self.values = {key.lower(): value for key, value in data.items()} if isinstance(data, dict) else {}
        if not isinstance(data, dict):
            self.fault("", "must be an object, in braces")
        elif len(self.values) < len(data):
            self.fault("", "holds one key twice, in different letter cases")

    def fault(self, key: str, cause: str) -> None:
        source = f"{self.path}{key}".removesuffix(".")
        name = source.rpartition(".")[2] or "The submission"
        if len(self.faults) < MOST_FAULTS:
            self.faults.append(Problem(source, vocabulary.storable(f"{self.label}{name}: {cause}."), "3.8.8(c)"))

    def get(self, key: str, read: Callable[[Any], ValueT], *, required: bool = False) -> ValueT | None:
        value = self.values.get(key.lower())
        if value is None or value == "":
            if required and self.is_object:
                self.fault(key, "is missing")
            return None
        try:
            return read(value)
        except ValueError as error:
            self.fault(key, str(error))
            return None

    def child(self, key: str) -> "_Object | None":
        return self.get(key, lambda value: _Object(value, f"{self.path}{key}.", self.label, self.faults))

    def children(self, key: str, *, required: bool = False) -> list["_Object"]:
        if len(self.faults) >= MOST_FAULTS:
            return []
        items = self.get(key, lambda value: _list(value, MOST_ITEMS), required=required) or []
        return [
            _Object(item, f"{self.path}{key}[{index}].", self.label, self.faults) for index, item in enumerate(items)
        ]


def read(data: object, units: Units, at: datetime, filename: str = "") -> Lodgement:
    """`at` dates a time of day that comes alone."""
    reader = _Reader(units, at)
    submission = _Object(data, "", "", reader.faults)
    cover = Cover(**{field: submission.get(key, _text) or "" for field, key in COVER_KEYS.items()}, filename=filename)
    for bid in submission.children("energyBids"):
        reader.add(bid, bid, "duid", "energyPeriods")
    for bid in submission.children("fcasBids"):
        reader.add(bid, bid, "duid", "fcasPeriods")
    for bid in submission.children("mnspBids"):
        reader.add_links(bid)
    return Lodgement(cover, tuple(reader.drafts), tuple(reader.origins), tuple(reader.faults))


class _Reader:
    """Gathers the bids that can be read, and the faults of those that cannot."""

    def __init__(self, units: Units, at: datetime) -> None:
        self.units, self.at = units, at
        self.drafts: list[BidDraft] = []
        self.origins: list[Origin] = []
        self.faults: list[Problem] = []

    def add_links(self, bid: _Object) -> None:
        interconnector = bid.get("interconnectorId", _text, required=True)
        links = [link for key in ("mnspBidImport", "mnspBidExport") if (link := bid.child(key))]
        if not links:
            bid.fault("mnspBidImport", "is missing, and so is mnspBidExport")
        for link in links:
            unit = self.add(bid, link, "linkId", "mnspPeriods")
            if interconnector and unit.duid and (unit.interconnector or "").upper() != interconnector.upper():
                link.fault("linkId", f"is not a link of {interconnector[:40]}")

    def add(self, bid: _Object, offer: _Object, id_key: str, periods_key: str) -> vocabulary.KnownUnit:
        """`offer` holds the prices and periods. It is the bid itself, except for a link."""
        faults_before = len(self.faults)
        unit = vocabulary.unit_named(offer.get(id_key, _text, required=True) or "", self.units)
        bid.label = offer.label = f"{unit.duid}: " if unit.duid else ""
        service = bid.get("service", _fcas_service, required=True) if periods_key == "fcasPeriods" else Service.ENERGY
        fields: dict[str, Any] = {
            "trading_date": bid.get("tradingDate", _day, required=True),
            "prices": offer.get("prices", _prices, required=True),
            "fast_start": _profile(bid.child("fastStartProfile")),
            "explanation": self._explanation(bid.child("rebidExplanation")),
            "daily_energy_mwh": bid.get("dailyEnergyConstraint", _number),
        }
        try:
            if service:
                fields["direction"] = vocabulary.read_direction(bid.get("direction", _text) or "", unit, service)
        except ValueError as error:
            bid.fault("direction", str(error))
        read = _periods(offer, periods_key, unit.kind == UnitKind.LINK)
        if service and offer.is_object and len(self.faults) == faults_before < MOST_FAULTS:
            paths = {period.first: path for period, path in read if period}
            joined = ranges.joined(sorted((period for period, _ in read if period), key=lambda period: period.first))
            self.drafts.append(BidDraft(duid=unit.duid, service=service, ranges=joined, **fields))
            inner = offer.path.removeprefix(bid.path)
            names = NAMES | {"duid": inner + id_key, "prices": f"{inner}prices", "ranges": inner + periods_key}
            self.origins.append(Origin(bid.path, tuple(paths[part.first] for part in joined), names))
        return unit

    def _explanation(self, given: _Object | None) -> Explanation | None:
        if given is None:
            return None
        texts: dict[str, Any] = {field: given.get(key, _text) or "" for field, key in TEXT_KEYS.items()}
        times: dict[str, Any] = {field: given.get(key, self._time) for field, key in TIME_KEYS.items()}
        return Explanation(**texts, **times)

    def _time(self, value: object) -> datetime:
        return vocabulary.read_time_of_day(_text(value), self.at) or _instant(value)


def _periods(offer: _Object, key: str, is_link: bool) -> list[tuple[PeriodRange | None, str]]:
    """Each with its path. Most periods repeat the one before, and so only lengthen it."""
    read: list[tuple[PeriodRange | None, str]] = []
    last, last_written = None, None
    for index, item in enumerate(offer.get(key, lambda value: _list(value, MOST_ITEMS), required=True) or []):
        if len(offer.faults) >= MOST_FAULTS:
            break
        number = item.get("periodId") if isinstance(item, dict) else None
        written = repr(item | {"periodId": 0}) if type(number) is int else None
        if last and written and written == last_written and number == last.last + 1 <= PERIODS_PER_DAY:
            last = replace(last, last=last.last + 1)
            read[-1] = (last, read[-1][1])
            continue
        faults_before, path = len(offer.faults), f"{offer.path}{key}[{index}]."
        last = _period(_Object(item, path, offer.label, offer.faults), is_link)
        last_written = written if len(offer.faults) == faults_before else None
        read.append((last, path))
    return read


def _period(given: _Object, is_link: bool) -> PeriodRange | None:
    period = given.get("periodId", _period_id, required=True)
    given.label += f"Period {period}: " if period else ""
    band_mw = given.get("bandAvail", _bands, required=True)
    fields: dict[str, Any] = {
        field: given.get(key, _number, required=key == "maxAvail") for field, key in PERIOD_KEYS.items()
    }
    if is_link and fields["ramp_down_mw_per_min"] is None:
        fields["ramp_down_mw_per_min"] = fields["ramp_up_mw_per_min"]  # AEMO's links have only one rate
    return None if period is None or band_mw is None else PeriodRange(period, period, band_mw=band_mw, **fields)


def _profile(given: _Object | None) -> InflexibilityProfile | None:
    """AEMO's clients write a profile of zeros for a unit that has none."""
    values = [given.get(key, _number, required=True) or 0.0 for key in PROFILE_KEYS.values()] if given else []
    return InflexibilityProfile(*values) if any(values) else None


def _list(value: object, most: int) -> list[Any]:
    if not isinstance(value, list) or len(value) > most:
        raise ValueError(f"must be a list of at most {most:,} items")
    return value


def _text(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise ValueError("must be text")
    return vocabulary.storable(str(value))


def _number(value: object) -> float:
    number = spellings.read_number(value) if isinstance(value, str) else value
    if isinstance(number, bool) or not isinstance(number, int | float | Decimal):
        raise ValueError("must be a number")
    if not -vocabulary.LARGEST_NUMBER <= number <= vocabulary.LARGEST_NUMBER:
        raise ValueError(f"must be within ±{vocabulary.LARGEST_NUMBER:,}")
    return float(number)


def _bands(value: object) -> tuple[float, ...]:
    return tuple(map(_number, _list(value, MOST_BANDS)))


def _prices(value: object) -> tuple[Decimal, ...]:
    return tuple(Decimal(repr(price)) for price in _bands(value))


def _period_id(value: object) -> int:
    period = _number(value)
    if period != int(period) or not 1 <= period <= PERIODS_PER_DAY:
        raise ValueError(f"must be a whole number from 1 to {PERIODS_PER_DAY}")
    return int(period)


def _fcas_service(value: object) -> Service:
    service = vocabulary.read_service(_text(value))
    if service == Service.ENERGY:
        raise ValueError("an energy bid belongs in energyBids")
    return service


def _instant(value: object) -> datetime:
    return market_time.in_market_time(spellings.read_instant(_text(value)))


def _day(value: object) -> date:
    return _instant(value).date()
