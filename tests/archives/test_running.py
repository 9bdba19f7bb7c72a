import pytest
from django.core.management import CommandError

from apps.core import alerts, clock
from apps.dispatch.models import Departure, Flow, UnitDispatch
from apps.dispatch.selectors import runs
from apps.operations import timetable
from apps.sandbox import services
from tests.archives.small import ENDS, SINCE, START, command, load, report

pytestmark = pytest.mark.django_db


def column(duid, field="target_mw"):
    rows = UnitDispatch.objects.filter(unit=duid).order_by("interval_end_at")
    return [round(value, 3) for value in rows.values_list(field, flat=True)]


def test_the_small_market_runs_as_worked_by_hand(tmp_path):
    load(tmp_path)
    assert command("simulate", "--intervals", 4)["failed"] == 0
    assert (column("WIND1")[0], column("WIND2")[0], column("IDLE")[0]) == (40, 20, 0)
    assert column("COAL", "initial_mw") == column("COAL") == [290] * 4  # 300 + 50 for the link - 60 of wind
    assert column("BATT") == [12, 12, 6, 0]  # half of 5 MWh
    assert set(Flow.objects.filter(interconnector="L").values_list("flow_mw", flat=True)) == {-50}
    assert {(price.region_id, price.energy) for price in runs.current_prices()} == {("NSW1", 40), ("TAS1", 90)}
    assert not any(run.warnings for run in runs.runs())
    assert not Departure.objects.exists()


def test_after_a_jump_plant_starts_at_its_real_output(tmp_path):
    scada = report("DISPATCH.UNIT_SCADA", "SETTLEMENTDATE DUID SCADAVALUE", [(ENDS[6], "COAL", 250)])
    load(tmp_path, scada=scada)
    command("simulate", "--intervals", 1)
    command("clock", "--set", "2025-01-02 04:30")
    command("simulate", "--intervals", 2)
    assert column("COAL", "initial_mw") == [290, 250, 290]


def test_aemo_s_constraints_apply_in_their_own_intervals(tmp_path):
    version = "GENCONID EFFECTIVEDATE VERSIONNO"
    applied = [(ENDS[index], "NC_A/B", rhs, SINCE, 1) for index, rhs in ((0, 140), (1, 135), (3, 130))]
    load(
        tmp_path,
        equations=report("GENCONDATA", f"{version} CONSTRAINTTYPE", [("NC_A/B", SINCE, 1, "<=")]),
        terms=report(
            "SPDCPC", f"{version} CONNECTIONPOINTID BIDTYPE FACTOR", [("NC_A/B", SINCE, 1, "PCOAL", "ENERGY", 0.5)]
        ),
        sides=report(
            "DISPATCH.CONSTRAINT", "SETTLEMENTDATE CONSTRAINTID RHS GENCONID_EFFECTIVEDATE GENCONID_VERSIONNO", applied
        ),
    )
    command("simulate", "--intervals", 4)
    assert column("COAL") == [280, 270, 290, 260]


def test_simulate_says_how_far_the_data_goes(tmp_path):
    load(tmp_path)
    with pytest.raises(CommandError, match=r"Only 12 of 13 intervals .* interval to 2025-01-02 05:05"):
        command("simulate", "--intervals", 13)
    assert runs.last_interval_end() is None


def test_a_running_clock_pauses_where_the_data_ends(tmp_path):
    load(tmp_path)
    command("clock", "--set", "2025-01-02 04:50")
    clock.step(5, by=None)
    while timetable.dispatch_next():
        pass
    assert [run.status for run in runs.runs()] == ["solved"] * 2
    assert "The clock was paused. No demand was imported" in alerts.open_alerts().get().message


def test_there_is_a_sign_in_for_the_operator_and_for_any_participant(tmp_path, client):
    load(tmp_path)
    services.ensure_operator(START)
    trader = command("add_trader", "hydro")
    assert trader == command("add_trader", "TAS1CO")
    assert [entry.username for entry in services.demo_sign_ins()] == ["operator", "trader-tas1co"]
    assert client.login(username=trader["username"], password=trader["password"])
    assert "HYDRO" in client.get("/desk/").text
