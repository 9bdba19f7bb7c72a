"""Teams, and their profit."""

from decimal import Decimal

import pytest
from django.contrib.auth import authenticate

from apps.core.models import MarketClock
from apps.core.products import UnitKind
from apps.dispatch.models import Price, UnitDispatch
from apps.network.rules.losses import LossFactors
from apps.registration.rules.units import Capability, Fuel, RegisteredUnit, Schedule
from apps.registration.selectors import trading_participant_ids
from apps.sandbox.rules.profit import Takings
from apps.sandbox.services import simulation

API = "/api/v1/operations/scenarios/"


def unit(kind, fuel):
    factors = LossFactors(Decimal("0.9"), Decimal("1.1"))
    return RegisteredUnit("U", "U", kind, fuel, "P", "SA1", Schedule.SCHEDULED, Capability(1), factors)


def test_profit_is_revenue_less_fuel_and_purchases():
    takings, price = Takings(compensation=Decimal(7)), Decimal(200)
    takings.add_energy(unit(UnitKind.GENERATOR, Fuel.GAS), 100, 140, price)  # 10 MWh: $1,800, burning $1,100
    takings.add_energy(unit(UnitKind.BIDIRECTIONAL, Fuel.BATTERY), -12, -12, price)  # 1 MWh: $220
    takings.add_energy(unit(UnitKind.LOAD, Fuel.PUMP), 24, 24, price)  # 2 MWh: $440
    takings.add_fcas({"RAISEREG": 30}, {"RAISEREG": Decimal(20)})  # $50
    assert (takings.spot, takings.fuel, takings.purchases, takings.fcas, takings.profit) == (1800, 1100, 660, 50, 97)


@pytest.mark.usefixtures("demo")
def test_teams_get_a_sign_in_and_their_results_are_public_only_while_the_teacher_allows(visit):
    operator, public = visit("operator"), visit()
    seat = operator.post(f"{API}teams/", {"name": "Sun", "participant": "ANTECHINUS"}, format="json").json()
    assert trading_participant_ids(authenticate(username=seat["username"], password=seat["password"])) == ["ANTECHINUS"]
    form = {"action": "add", "name": "<i>Coal</i>", "participant": "SITTELLA"}
    assert (
        "trader-sittella" in operator.post("/operations/scenarios/teams/", form, format="multipart", follow=True).text
    )
    for name, participant, cause in (
        ("sun", "BETTONG", "already a team"),
        ("B", "SITTELLA", "already has"),
        ("C", "BOOBOOK", "no generator"),
    ):
        assert cause in operator.post(f"{API}teams/", {"name": name, "participant": participant}, format="json").text
    list(simulation.advance(1))
    assert public.get("/api/v1/leaderboard/").json()["standings"] == []
    assert "Sun<" not in public.get("/leaderboard/").text

    operator.post(f"{API}leaderboard/", {"is_on": True, "from_at": "2026-01-31T15:00"}, format="json")
    standings = public.get("/api/v1/leaderboard/").json()["standings"]
    assert [each["place"] for each in standings] == [1, 2]
    assert float(standings[0]["profit"]) > float(standings[1]["profit"])
    farms = {
        "MIRAGSF1": ("NSW1", 0.868),
        "GLARESF1": ("QLD1", 0.902),
        "SORGHSF1": ("QLD1", 0.961),
        "QUANDSF1": ("VIC1", 0.871),
        "GIBBRSF1": ("SA1", 0.948),
    }
    earned = 0
    for duid, (region, factor) in farms.items():
        row = UnitDispatch.objects.get(unit=duid)
        earned += (row.initial_mw + row.target_mw) / 24 * factor * float(Price.objects.get(region=region).energy)
    assert float(next(each for each in standings if each["name"] == "Sun")["profit"]) == pytest.approx(earned, abs=0.1)
    assert "&lt;i&gt;Coal" in public.get("/leaderboard/").text

    MarketClock.objects.all().delete()
    assert public.get("/api/v1/leaderboard/").json()["is_on"] is False
    assert "Only a sandbox" in operator.post(f"{API}leaderboard/", {"is_on": True}, format="json").text
