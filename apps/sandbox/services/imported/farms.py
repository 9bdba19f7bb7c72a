"""What the wind and sun allowed an imported market's farms."""

from collections import defaultdict
from datetime import date

from apps.operations.archives import selectors as archives
from apps.operations.archives.rules.bids import semi_scheduled_limit_mw
from apps.operations.archives.rules.records import Topic, subject_of
from apps.registration.rules.units import Fuel, RegisteredUnit
from apps.sandbox.rules.real_plant import share_out

REGIONAL_TOPICS = {Fuel.WIND: Topic.WIND, Fuel.SOLAR: Topic.SOLAR}


class Farms:
    """A day's wind and solar farms. Shares follow the archived bids, so that a rebid does not move the weather."""

    def __init__(self, farms: list[RegisteredUnit], day: date) -> None:
        self.day = day
        self.groups = defaultdict(list)
        for farm in farms:
            self.groups[farm.region, farm.fuel].append(farm)
        self.regional_mw = {fuel: archives.series(topic, day) for fuel, topic in REGIONAL_TOPICS.items()}
        self.own_mw = archives.series(Topic.AVAILABILITY, day)
        self.output_mw = archives.series(Topic.INITIAL_MW, day)
        duids = {subject_of(farm.duid, "ENERGY", side): farm.duid for farm in farms for side in ("GEN", "")}
        bid_day = max((each for each in archives.days_of(Topic.BID_PERIODS) if each <= day), default=day)
        self.bids = {duids[name]: bid for name, bid in archives.contents(Topic.BID_PERIODS, bid_day, duids).items()}

    def available_mw(self, period: int) -> dict[str, float]:
        found: dict[str, float] = {}
        for (region, fuel), farms in self.groups.items():
            limits_mw = {farm.duid: self.limit_mw(farm, period) for farm in farms}
            total_mw = self.regional_mw.get(fuel, {}).get(region, {}).get(period)
            known_mw = _known(self.output_mw, farms, period) if total_mw is None else {}
            known_mw |= _known(self.own_mw, farms, period)
            rest_mw = {duid: mw for duid, mw in limits_mw.items() if duid not in known_mw}
            found |= known_mw | (rest_mw if total_mw is None else share_out(total_mw - sum(known_mw.values()), rest_mw))
        return found

    def limit_mw(self, farm: RegisteredUnit, period: int) -> float:
        bid = self.bids.get(farm.duid, {}).get(period)
        return _within_capacity(farm, semi_scheduled_limit_mw(bid, self.day)) if bid else 0.0


def _known(values: dict[str, dict[int, float]], farms: list[RegisteredUnit], period: int) -> dict[str, float]:
    reporting = [farm for farm in farms if period in values.get(farm.duid, ())]
    return {farm.duid: _within_capacity(farm, values[farm.duid][period]) for farm in reporting}


def _within_capacity(farm: RegisteredUnit, mw: float) -> float:
    return min(max(mw, 0.0), farm.capability.generation_mw)
