"""Work on South Australia's gas pipeline, which gives the demo's outlook a tight day.

It is planned twice a week and always called off: the plant bids as usual, so a lack of reserve is declared while the
day is past pre-dispatch, and cancelled when the bids take over.
"""

from collections.abc import Sequence
from datetime import datetime

from apps.core import market_time
from apps.pasa.offers import services as offers
from apps.pasa.rules.reliability.entries import Entry
from apps.pasa.rules.reliability.offers import DAY, sunday_of
from apps.registration.rules.units import Fuel
from apps.sandbox.rules.fleet import Plant

REGION = "SA1"
SHARE_LEFT = 0.1
DAYS_FROM_SUNDAY = (2, 5, 9, 12)


def plan_work(plants: Sequence[Plant], at: datetime) -> None:
    """Cuts the gas plant's medium-term offers on the days of work in this week and the next."""
    today = market_time.trading_date_at(at)
    days = [sunday_of(today) + number * DAY for number in DAYS_FROM_SUNDAY]
    for plant in plants:
        if plant.region == REGION and plant.technology.fuel == Fuel.GAS:
            left_mw = round(plant.capacity_mw * SHARE_LEFT)
            entries = [Entry(plant.duid, day, day, left_mw) for day in days if day > today]
            offers.submit(plant.participant, entries, "Work on the gas pipeline", at=at, by=None)
