"""A settled and issued week, on the market of `tests.markets`. Use it with the `market` fixture.

One interval of the week from 29 December 2024 is dispatched, at $20 in NORTH. In it ALPHA's COAL sends out
100 MWh and BETA's customers in NORTH consume the same. Every other unit's meter reads nothing.

|       | energy | fee | GST  | total  |
| ALPHA |  2,000 | -30 |  197 |  2,167 |
| BETA  | -2,000 | -50 | -205 | -2,255 |

The market keeps $80 of fees and $8 of GST. The final is issued on its deadline, and is paid on `PAYMENT_DATE`.
"""

import io
from datetime import date

from apps.core.billing_time import DAY, day_start
from apps.metering.rules.writing import day_of_energy, nem12
from apps.metering.services import receiving, standing
from apps.settlements.billing import services
from tests import markets
from tests.markets import LONG_AGO, SET_UP, TODAY, at

WEEK = date(2024, 12, 29)
ENDED_AT = at("00:00", date(2025, 1, 5))
PRELIMINARY_AT = at("12:00", date(2025, 1, 10))
FINAL_AT = at("12:00", date(2025, 1, 30))
PAYMENT_DATE = date(2025, 2, 3)
CUSTOMERS = "CUSTOMERS1"
UNIT_METERS = {"COAL": "COAL000001", "WIND": "WIND000001", "GAS": "GAS0000001", "BAT/1#A": "BATTERY001"}


def trade(*, metered=True):
    """Dispatches the interval, and delivers its readings."""
    for duid, nmi in UNIT_METERS.items():
        standing.add_meter(nmi, unit=duid, valid_from_at=LONG_AGO, **SET_UP)
    standing.add_meter(CUSTOMERS, connection_point="CP-COAL", participant="BETA", valid_from_at=LONG_AGO, **SET_UP)
    markets.timetable.dispatch_next()
    if metered:
        deliver(100, at=day_start(TODAY + DAY))


def deliver(mwh, *, at):
    """Readings of so many MWh in each interval, for COAL and for the customers. A later delivery corrects them."""
    energy = dict.fromkeys([(nmi, suffix) for nmi in [*UNIT_METERS.values(), CUSTOMERS] for suffix in ("B1", "E1")], 0)
    energy |= {(UNIT_METERS["COAL"], "B1"): mwh, (CUSTOMERS, "E1"): mwh}
    days = [day_of_energy(nmi, suffix, TODAY, [each * 1e6] * 288) for (nmi, suffix), each in energy.items()]
    text = nem12(days, sender="MDP", receiver="NEMWEB", created_at=at)
    receiving.receive(io.BytesIO(text.encode()), "readings.csv", at=at, by=None)


def issue(kind, at, week=WEEK):
    return services.issue(services.make_run(week, kind, at=at, by=None), at=at, by=None)


def issue_final(at=FINAL_AT, week=WEEK):
    """Issues the preliminary run too."""
    issue("preliminary", min(at, PRELIMINARY_AT) if week == WEEK else at, week)
    return issue("final", at, week)


def billed_week():
    """Gives the issued final run."""
    trade()
    return issue_final()


def revise(mwh, at, reason="A meter was misread."):
    """Corrects the readings, and issues a special revision."""
    deliver(mwh, at=at)
    return services.issue(services.order_special_revision(WEEK, reason, at=at, by=None), at=at, by=None)


def totals(run):
    return dict(run.statements.values_list("participant", "total"))
