from datetime import date
from decimal import Decimal

import pytest

from apps.core.errors import Refused
from apps.core.models import Message
from apps.dispatch.selectors import constraints, runs
from apps.interventions.support import jobs
from apps.interventions.support.models import YearlyReport
from apps.interventions.support.selectors.reports import content_of
from apps.interventions.support.services import agreements, availability, awards
from apps.settlements.billing import selectors, verification
from apps.settlements.charges import selectors as charges
from apps.settlements.rules.lines import CHARGED, Kind
from tests import markets
from tests.billing import weeks
from tests.markets import NOW, TODAY, at
from tests.support.steps import AS_OF_NOW, DAY, agreement, user

pytestmark = pytest.mark.usefixtures("market")


def catch_up(until):
    while jobs.run_due(until):
        pass


def posted():
    return sum(each.charge.cost for each in charges.current())


def billed(kind):
    catch_up(weeks.ENDED_AT)
    lines = [line for line in selectors.lines_of(weeks.billed_week()) if line.kind in CHARGED]
    assert verification.faults()[1] == []
    assert sum(line.amount for line in lines) == 0
    return {(line.participant, line.detail.partition(", ")[2]): line.amount for line in lines if line.kind == kind}


def test_statements_show_regional_and_market_wide_network_support_apart():
    agreement(factors={"NORTH": Decimal("0.75")})  # 14 hours at $120 on the one day that is settled
    expected = {("BETA", "regional benefit"): -1260, ("BETA", "market-wide"): -420}
    assert billed(Kind.SUPPORT_SERVICE_RECOVERY) == expected


def test_restart_falls_half_on_generation_and_half_on_customers():
    agreement("system_restart", {"NORTH": Decimal(1)})
    assert billed(Kind.SUPPORT_SERVICE_RECOVERY) == {("ALPHA", ""): -840, ("BETA", ""): -840}


def test_an_instruction_holds_the_unit_tells_the_provider_and_is_paid():
    made = agreement(duid="GAS", run_mw=120)
    agreements.instruct(made.pk, end_at=at("10:30"), reason="Low voltage", **AS_OF_NOW)
    markets.timetable.dispatch_next()
    assert runs.targets_visible_to(user("beta")).get(unit="GAS").target_mw == pytest.approx(120)
    assert Message.objects.filter(user__username="beta", body__contains="hold GAS at 120 MW").exists()
    assert posted() == 14 * 120 + 300 + 1000
    with pytest.raises(Refused, match="already instructed"):
        agreements.instruct(made.pk, start_at=at("10:25"), end_at=at("11:00"), reason="Again", **AS_OF_NOW)


def test_unavailability_stops_payment_and_lifts_the_constraint():
    made = agreement(duid="GAS", run_mw=120)
    agreements.instruct(made.pk, end_at=at("12:00"), reason="Low voltage", **AS_OF_NOW)
    availability.declare_unavailable(made.pk, start_at=at("11:00"), reason="A fault", **AS_OF_NOW)
    assert (len(constraints.invoked_at(at("10:55"))), constraints.invoked_at(at("11:00"))) == (1, [])
    assert posted() == 120 + 600 + 1000
    with pytest.raises(Refused, match="unavailable"):
        agreements.instruct(made.pk, start_at=at("13:00"), end_at=at("14:00"), reason="More", **AS_OF_NOW)
    availability.restore(made.pk, at=at("22:00"), by=None)
    assert posted() == 3 * 120 + 600 + 1000


def test_unavailability_still_to_come_can_be_taken_back():
    made = agreement()
    availability.declare_unavailable(made.pk, start_at=at("20:00"), reason="Maintenance", **AS_OF_NOW)
    availability.restore(made.pk, **AS_OF_NOW)
    assert posted() == 14 * 120
    with pytest.raises(Refused, match="No unavailability"):
        availability.restore(made.pk, **AS_OF_NOW)


def test_an_instruction_stood_down_before_it_starts_earns_nothing():
    made = agreement(duid="GAS", run_mw=120)
    agreements.instruct(made.pk, start_at=at("11:00"), end_at=at("12:00"), reason="Low voltage", **AS_OF_NOW)
    agreements.stand_down(made.pk, made.instructions.get().pk, **AS_OF_NOW)
    assert (posted(), constraints.invoked_at(at("11:00"))) == (14 * 120, [])


def test_unavailability_declared_afterwards_takes_back_what_was_posted():
    made = agreement()
    catch_up(NOW + 9 * DAY)
    assert posted() == 62 * 120
    availability.declare_unavailable(made.pk, start_at=at("12:00"), reason="Found broken", at=NOW + 9 * DAY, by=None)
    assert posted() == 2 * 120


def test_a_failed_test_stops_payment_until_a_pass_which_is_paid():
    made = agreement()
    availability.require_test(made.pk, at("12:00"), **AS_OF_NOW)
    availability.record_test(made.pk, False, "It tripped.", at=at("11:00"), by=None)
    with pytest.raises(Refused, match=r"3\.11\.5\(m\)"):
        availability.restore(made.pk, at=at("12:00"), by=None)
    availability.require_test(made.pk, at("23:00"), at=at("12:00"), by=None)
    availability.record_test(made.pk, True, "It held.", at=at("21:00"), by=None)
    assert posted() == 4 * 120 + 500


def test_termination_ends_payment_and_instructions():
    made = agreement(duid="GAS", run_mw=120)
    agreements.instruct(made.pk, start_at=at("15:00"), end_at=at("16:00"), reason="Later", **AS_OF_NOW)
    agreements.terminate(made.pk, "A breach", at("12:00"), **AS_OF_NOW)
    catch_up(NOW + 9 * DAY)
    assert (posted(), constraints.invoked_at(at("15:00"))) == (240, [])


def test_new_factors_apply_from_their_day():
    made = agreement()
    awards.set_factors(made.pk, TODAY + DAY, {"NORTH": Decimal(1)}, **AS_OF_NOW)
    catch_up(NOW + DAY)
    assert [each.charge.recoveries[0].regions for each in charges.current()] == [("SOUTH",), ("NORTH",)]


def test_the_report_is_published_once_when_the_year_ends(visit):
    agreement()
    agreement("system_restart")
    catch_up(at("23:59", date(2025, 6, 30)))
    assert not YearlyReport.objects.exists()
    catch_up(at("00:00", date(2025, 7, 1)))
    content = content_of(YearlyReport.objects.get())
    assert [(each.facility, each.cost) for each in content.facilities] == [("Gas", 62 * 120)]
    costs = [
        (each.sub_network, each.estimated_availability, each.estimated_use, each.availability)
        for each in content.restart_costs
    ]
    assert costs == [("", 1_051_200, 8500, 7440), ("Port", 1_051_200, 8500, 7440)]
    assert "$7,440.00" in visit().get(YearlyReport.objects.get().get_absolute_url()).text
