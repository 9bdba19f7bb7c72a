import pytest

from apps.core.products import Service, UnitKind
from apps.registration.rules import classification, notice
from apps.registration.rules.categories import Category, holders
from apps.registration.rules.units import Capability, Fuel, Schedule
from tests.markets import at


@pytest.mark.parametrize(
    ("kind", "fuel", "group_mw", "schedule"),
    [
        ("GENERATOR", "gas", 29, "non_scheduled"),
        ("GENERATOR", "gas", 30, "scheduled"),
        ("GENERATOR", "wind", 29, "non_scheduled"),
        ("GENERATOR", "solar", 30, "semi_scheduled"),
        ("BIDIRECTIONAL", "battery", 30, "scheduled"),
        ("LOAD", "pump", 0, "scheduled"),
    ],
)
def test_thirty_megawatts_decides_the_classification(kind, fuel, group_mw, schedule):
    assert classification.usual_schedule(UnitKind(kind), Fuel(fuel), group_mw) == schedule


@pytest.mark.parametrize(
    ("kind", "schedule", "capability", "categories"),
    [
        ("GENERATOR", "scheduled", Capability(1, 10), {"generator"}),
        ("GENERATOR", "non_scheduled", Capability(1, 29), {"generator", "small_generation_aggregator"}),
        ("GENERATOR", "non_scheduled", Capability(1, 30), {"generator"}),
        ("LOAD", "scheduled", Capability(1, 0, 9, fcas_mw={Service.RAISE6SEC: 5}), {"customer"}),
        (
            "LOAD",
            "non_scheduled",
            Capability(1, 0, 9, fcas_mw={Service.RAISE6SEC: 5}),
            {"customer", "ancillary_service_provider"},
        ),
        ("BIDIRECTIONAL", "scheduled", Capability(1, 9, 9), {"bidirectional_provider"}),
        ("LINK", "scheduled", Capability(1, 9), {"network_service_provider"}),
    ],
)
def test_each_unit_needs_its_own_category(kind, schedule, capability, categories):
    assert holders(UnitKind(kind), Schedule(schedule), capability) == set(map(Category, categories))


@pytest.mark.parametrize(
    ("asked", "starts"), [(None, "10:05"), ("09:00", "10:05"), ("11:00", "11:00"), ("11:01", "11:05")]
)
def test_a_change_starts_with_an_interval_that_has_not_begun(asked, starts):
    assert notice.start(asked and at(asked), at("08:00"), at("10:00"), needs_notice=False) == at(starts)
