"""Each scenario, from its trigger to issued final statements."""

import json
from collections import Counter
from decimal import Decimal
from io import StringIO

import pytest
from django.core.management import call_command

from apps.core.market_time import INTERVAL, parse
from apps.core.models import Notice
from apps.dispatch.models import Flow, Price, RegionDispatch, UnitDispatch
from apps.dispatch.pricing.selectors import administered_periods
from apps.operations import verification
from apps.prudentials.credit.models import Drawing
from apps.prudentials.defaults.models import DefaultCase
from apps.sandbox.models import ScenarioRun
from apps.settlements.amounts import selectors as amounts
from apps.settlements.billing import selectors as billing
from apps.settlements.payments.models import Clearance, PayOut
from apps.settlements.rules.lines import Kind

pytestmark = pytest.mark.django_db
CAP, THRESHOLD, ADMINISTERED_CAP = 20_300, 1_823_600, 600  # in 2025-26


def at(time):
    return parse(f"2026-01-31 {time}")


def simulate(name, *more):
    out = StringIO()
    call_command("simulate", "--demo", "--scenario", name, "--json", *more, stdout=out, stderr=StringIO())
    return json.loads(out.getvalue())


def play(name):
    """Gives the Saturday's dollars by kind and participant, as the final statements have them."""
    report = simulate(name)
    assert (set(report), report["failed"]) == ({"intervals", "seconds", "failed"}, 0)
    run = ScenarioRun.objects.get()
    assert not run.is_under_way
    assert list(run.steps.exclude(progress="done").values_list("kind", "outcome")) == []
    final = billing.issued_runs(at("12:00").date().replace(day=25)).get(kind="final")
    day = amounts.current_days().last()
    first_settled = amounts.versions_of(day.day).filter(settled_at__lte=final.issued_at).last()
    lines = amounts.lines_of(first_settled)
    assert sum(line.amount for line in lines) == 0
    assert billing.issued_statements().filter(run=final).count() >= 12
    assert verification.verify(sample_size=1).problems == []
    money = {kind: Counter() for kind in Kind}
    for line in lines:
        money[line.kind][line.participant] += line.amount
    return money


def prices(region, first, last, service="energy"):
    rows = Price.objects.filter(is_current=True, region=region, interval_end_at__range=(at(first), at(last)))
    return list(rows.order_by("interval_end_at").values_list(service, flat=True))


def cents(dollars):
    return pytest.approx(Decimal(dollars), abs=Decimal("0.01"))


@pytest.mark.once
def test_heatwave():
    money = play("heatwave")
    titles = " / ".join(Notice.objects.filter(region="SA1").order_by("number").values_list("title", flat=True))
    story = ["Lack of reserve", "reserve activated", "load shed", "Administered prices start"]
    assert sorted(story, key=titles.index) == story

    period = next(each for each in administered_periods(at("15:00"), at("23:15")) if each.kind == "administered")
    before = Price.objects.filter(is_current=True, region="SA1", interval_end_at__lte=period.start_at)
    paid = list(before.order_by("interval_end_at").values_list("energy", flat=True))
    assert sum(paid[:-1]) <= THRESHOLD < sum(paid)
    assert set(prices("SA1", "18:50", "19:15")) == {CAP}
    assert (
        Price.objects.get(is_current=True, region="SA1", interval_end_at=period.start_at + INTERVAL).energy
        == ADMINISTERED_CAP
    )

    demand_mw = dict(RegionDispatch.objects.filter(region="SA1").values_list("interval_end_at", "demand_mw"))
    for time, off_mw in (("18:30", 150), ("18:45", 200)):  # demand is otherwise rising by about 35 MW an interval
        assert demand_mw[at(time)] - demand_mw[at(time) + INTERVAL] == pytest.approx(off_mw - 35, abs=15)
    assert money[Kind.RESERVE_PAYMENT]["WHIPBIRD"] == cents(150 * 12_000)
    assert money[Kind.RESERVE_RECOVERY].total() == cents(-150 * 12_000)


@pytest.mark.extended
def test_separation_which_is_stopped_early_and_carried_on():
    assert simulate("separation", "--intervals", "4")["intervals"] == 4
    assert ScenarioRun.objects.get().is_under_way
    money = play("separation")
    flows = Flow.objects.filter(
        interconnector__in=["V-SA", "V-S-MNSP1"], run__interval_end_at__range=(at("23:05"), at("23:30"))
    )
    assert [flow.flow_mw for flow in flows] == pytest.approx([0] * 12, abs=0.01)
    assert min(prices("SA1", "23:05", "23:30")) > max(prices("VIC1", "23:05", "23:30"))
    local = prices("SA1", "23:10", "23:30", "raisereg")  # in the first interval, the battery is all needed for energy
    assert min(local) > max(prices("VIC1", "23:10", "23:30", "raisereg"))
    assert money[Kind.FCAS_PAYMENT]["BETTONG"] > 45 * sum(local) / 12
    assert money[Kind.FCAS_PAYMENT].total() == cents(-money[Kind.FCAS_RECOVERY].total())


def test_direction():
    money = play("direction")
    targets_mw = dict(UnitDispatch.objects.filter(unit="SAMPHCC1").values_list("interval_end_at", "target_mw"))
    assert [targets_mw[at(time)] for time in ("23:00", "23:10", "23:30", "23:40")] == pytest.approx([0, 100, 100, 0])
    assert max(prices("SA1", "23:05", "23:30")) < 2000  # far below its bid
    assert money[Kind.COMPENSATION]["GERYGONE"] > 0
    net_cost = money[Kind.COMPENSATION].total() + money[Kind.INTERVENTION_AMOUNT].total()
    assert money[Kind.COMPENSATION_RECOVERY].total() == cents(-net_cost)


@pytest.mark.extended
def test_suspension():
    money = play("suspension")
    (scheduled,) = set(prices("SA1", "23:05", "23:30"))
    before = prices("SA1", "22:35", "23:00")
    assert scheduled == cents(sum(before) / len(before))
    assert prices("SA1", "23:35", "23:35")[0] > scheduled
    assert money[Kind.COMPENSATION]["GERYGONE"] > 0
    assert money[Kind.COMPENSATION_RECOVERY].total() == cents(-money[Kind.COMPENSATION].total())


@pytest.mark.extended
def test_retailer_default():
    play("retailer-default")
    case = DefaultCase.objects.get()
    assert (case.participant_id, case.closed_at is not None) == ("PARDALOTE", True)
    story = ["drawing", "default_notice", "suspension", "last_resort", "lifting"]
    assert [act for act in case.steps.order_by("pk").values_list("act", flat=True) if act in story] == story
    assert [drawing.amount for drawing in Drawing.objects.all()] == [50_000]
    pay_out = PayOut.objects.earliest("pk")
    bill = billing.issued_statements().get(run=pay_out.run, participant="PARDALOTE")
    assert pay_out.unpaid == -bill.total - 50_000
    assert sum(share.reduction for share in pay_out.shares.all()) == pay_out.reduced > 0
    assert Clearance.objects.filter(statement=bill).exists()
