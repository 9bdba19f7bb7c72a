from datetime import date

from apps.core import alerts
from apps.registration.aggregation import services as aggregation
from apps.registration.aggregation.models import Aggregation
from apps.registration.selectors import units_at
from apps.sandbox.services import demo, simulation
from tests.markets import at


def test_the_demo_runs_into_next_years_loss_factors_and_has_an_application_to_decide(db):
    eve, july = at("23:50", "2025-06-30"), at("00:00", "2025-07-01")
    demo.create_demo(eve, days_back=0)
    assert [run.status for run in simulation.advance(4)] == ["solved"] * 4
    assert not alerts.open_alerts().filter(key="feed-failed")
    assert units_at(eve)["KESTREL1"].loss_factors != units_at(july)["KESTREL1"].loss_factors
    approved = aggregation.approve(Aggregation.objects.get().pk, no_distortion=True, at=july, by=None)
    assert approved.start_date == date(2025, 8, 11)
    assert units_at(approved.start_at)["KESTFLT1"].capability.generation_mw == 2640 + 700
