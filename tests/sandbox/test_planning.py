"""What the demo's participants offer for the years ahead."""

from datetime import timedelta

from apps.core import clock
from apps.core.market_time import parse
from apps.dispatch.selectors import equipment
from apps.pasa.offers.models import OfferVersion
from apps.pasa.offers.selectors import offers_for
from apps.pasa.rules.reliability.calendars import medium_term_days
from apps.sandbox.rules import fleet, outages
from apps.sandbox.services import planning


def test_offers_match_the_maintenance_that_will_happen_and_are_renewed_weekly(open_demo, django_user_model):
    open_demo("2026-03-10 14:00")
    now, coal = clock.now(), fleet.plants()["TALLOW1"]
    days = medium_term_days(now.date())
    offers = offers_for(days, at=now)
    assert offers["TALLOW1"].availability_mw == tuple(outages.available_mw(1, coal, day, tripped=False) for day in days)
    assert set(offers["TALLOW1"].availability_mw) == {1400, 2100}
    assert len(offers["HIGHTRN1"].weekly_energy_mwh) == len(days) // 7

    network = django_user_model.objects.get(username="network")
    assert equipment.outages_of(network, now).get().invocations.count() == 1

    OfferVersion.objects.filter(unit="KESTREL1").update(submitted_by=network)
    for minutes in (0, 5, 5, 10):
        planning.feed(parse("2026-03-15 04:00") + timedelta(minutes=minutes))
    assert [OfferVersion.objects.filter(unit=duid).count() for duid in ("TALLOW1", "KESTREL1")] == [2, 1]
