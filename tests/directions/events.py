"""Interventions in the market of `tests.markets`, where SOUTH needs 50 MW beyond the line and pays GAS's $100."""

from apps.core import clock
from apps.core.products import Service
from apps.dispatch.models import DispatchRun
from apps.dispatch.selectors import runs
from apps.interventions.directions import services
from tests.markets import NOW, advance, at, energy_bid, submit

BAT = "BAT/1#A"


def acting():
    return {"at": clock.now(), "by": None}


def foreseen(passes=True):
    event = services.foresee("SOUTH", "security", "Too few machines are on.", NOW, **acting())
    if passes is not None:
        services.record_test(event, passes, "The need is regional.", **acting())
    return event


def directed(duid="GAS", mw=120, service="ENERGY", passes=True, end="10:30", **terms):
    return services.direct(foreseen(passes), duid, service, mw, NOW, at(end), **acting(), **terms)


def rebid(duid, mw_by_price, **periods):
    submit(energy_bid(duid, mw_by_price, reason="Plant conditions", **periods))


def dispatch_to(time_of_day):
    while (runs.last_interval_end() or NOW) < at(time_of_day):
        advance(1)
    return result_at(time_of_day)


def result_at(time_of_day):
    run = DispatchRun.objects.get(interval_end_at=at(time_of_day))
    assert run.error == ""
    return runs.result_of(run)


def target(result, duid, service=Service.ENERGY):
    return round(result.units[duid].targets_mw.get(service, 0), 2)


def price(time_of_day, region="SOUTH"):
    return runs.current_prices().get(interval_end_at=at(time_of_day), region=region).energy
