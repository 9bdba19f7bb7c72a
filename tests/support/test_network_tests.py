from datetime import date, timedelta

import pytest
from django.core.exceptions import PermissionDenied

from apps.core.errors import Refused
from apps.core.models import Notice
from apps.dispatch.selectors import constraints
from apps.forecasting.rules.telemetry import Source
from apps.interventions.support import jobs
from apps.interventions.support.selectors.programmes import results
from apps.interventions.support.services import programmes
from apps.network.models import InterconnectorRating
from apps.pasa.assessments.inputs.network import constraints_over
from apps.pasa.rules.adequacy.case import Period
from apps.registration.models import CategoryRegistration
from tests import markets
from tests.markets import NOW, at
from tests.support.steps import AS_OF_NOW, DAY, user

pytestmark = pytest.mark.usefixtures("market")
PROPOSED = {"at": NOW - 90 * DAY, "by": None}
FIVE = timedelta(minutes=5)


@pytest.fixture(autouse=True)
def long_rated(market):
    InterconnectorRating.objects.update(valid_from_at=NOW - 200 * DAY)


def stages(start_at=NOW, flow_mw=40):
    return [{"start_at": start_at, "end_at": start_at + 2 * FIVE, "flow_mw": flow_mw}]


def propose(planned, when=PROPOSED, **more):
    return programmes.propose(interconnector="LINE", purpose="A new stabiliser", stages=planned, **when, **more).record


def approved(planned):
    test = propose(planned)
    programmes.publish_draft(test.pk, **PROPOSED)
    return programmes.approve(test.pk, at=NOW - 60 * DAY, by=None).record


def test_the_flow_is_held_and_the_result_is_published(visit):
    test = approved(stages())
    [seen_by_pasa] = constraints_over([Period(markets.TODAY, NOW, NOW + 6 * FIVE, 0.5)])
    assert seen_by_pasa.definition.equation == 'flow("LINE") = 40.000'
    markets.timetable.dispatch_next()
    for step, measured_mw in enumerate((44, 38), 1):
        markets.measure("LINE", measured_mw, NOW + step * FIVE, Source.INTERCONNECTOR)
        markets.advance(1)
    while jobs.run_due(NOW + 2 * FIVE):
        pass
    assert results(test)[0][2:] == pytest.approx((40, 40, 41, 38, 44))
    assert "40.0 MW planned, 41.0 MW measured" in Notice.objects.get(title__endswith="completed").body
    assert constraints.invoked_at(NOW + 2 * FIVE) == []
    assert "41.0" in visit().get("/interventions/support/tests/").text
    assert visit().get("/api/v1/interventions/support/tests/").json()["results"][0]["stages"][0]["actual_mw"] == 41


def test_the_operators_own_draft_comes_40_business_days_ahead():
    earliest = at("00:00", date(2025, 2, 28))
    with pytest.raises(Refused, match=r"5\.7\.7\(n\)"):
        propose(stages(earliest - FIVE), AS_OF_NOW)
    assert propose(stages(earliest), AS_OF_NOW).status == "proposed"


def test_a_providers_test_waits_for_submissions_and_then_20_business_days(visit):
    closes, earliest = at("00:00", date(2025, 1, 17)), at("00:00", date(2025, 2, 18))
    as_alpha = {"at": NOW, "by": user("alpha")}
    with pytest.raises(Refused, match="not a network service provider"):
        propose(stages(earliest), as_alpha, participant="ALPHA")
    CategoryRegistration.objects.create(participant_id="ALPHA", category="network_service_provider", valid_from_at=NOW)
    with pytest.raises(Refused, match=r"5\.7\.7\(t\)"):
        propose(stages(earliest - FIVE), as_alpha, participant="ALPHA")
    test = propose(stages(earliest), as_alpha, participant="ALPHA")
    assert [visit(name).get(test.get_absolute_url()).status_code for name in ("alpha", "beta")] == [200, 404]
    programmes.publish_draft(test.pk, **AS_OF_NOW)
    programmes.comment(test.pk, "BETA", "Not at the peak.", at=closes - FIVE, by=user("beta"))
    with pytest.raises(Refused, match=r"5\.7\.7\(p\)\(2\)"):
        programmes.comment(test.pk, "BETA", "Late.", at=closes, by=user("beta"))
    with pytest.raises(Refused, match="Submissions are open"):
        programmes.approve(test.pk, at=closes - FIVE, by=None)
    with pytest.raises(Refused, match=r"5\.7\.7\(t\)"):
        programmes.approve(test.pk, at=closes + 3 * DAY, by=None)
    programmes.approve(test.pk, at=closes, by=None)
    with pytest.raises(PermissionDenied):
        programmes.cancel(test.pk, "Changed our mind.", at=closes, by=user("alpha"))


def test_amending_moves_the_constraint_and_cancelling_lifts_it():
    test = approved(stages(at("12:00")))
    programmes.amend(test.pk, stages(at("14:00")), "Storms at noon.", **AS_OF_NOW)
    assert [len(constraints.invoked_at(at(time))) for time in ("12:00", "14:00", "14:05")] == [0, 1, 1]
    programmes.cancel(test.pk, "Low reserves.", at=at("14:02"), by=None)
    assert [len(constraints.invoked_at(at(time))) for time in ("14:00", "14:05")] == [1, 0]
    notice = Notice.objects.latest("number")
    assert notice.cancels
    assert notice.refers_to.title.endswith("amended")


def test_a_flow_beyond_the_rating_and_a_clash_are_refused():
    with pytest.raises(Refused, match="Stage 1: LINE is rated"):
        propose(stages(flow_mw=100.1))
    approved(stages(flow_mw=-100))
    with pytest.raises(Refused, match="already holds"):
        approved(stages(NOW + FIVE))
