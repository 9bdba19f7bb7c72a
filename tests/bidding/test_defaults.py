from datetime import timedelta

import pytest
from msgspec.structs import replace

from apps.bidding import selectors, services
from apps.core.errors import Refused
from tests.markets import NOW, TODAY, at, energy_bid, submit

pytestmark = pytest.mark.usefixtures("market")


def offer(available_mw, days_ahead, *, is_default=False):
    bid = energy_bid("COAL", {20: 400}, day=TODAY + timedelta(days=days_ahead), max_avail_mw=available_mw)
    return submit(replace(bid, is_default=is_default))


def next_days():
    days = (TODAY + timedelta(days=ahead) for ahead in range(6))
    return [selectors.bids_in_force(day, duids=["COAL"]).get().period_ranges[0].max_avail_mw for day in days]


def test_a_default_returns_after_a_day_with_its_own_bid():
    offer(11, 1, is_default=True)
    offer(22, 3)
    assert next_days() == [400, 11, 11, 22, 11, 11]


def test_a_default_displaces_earlier_bids_with_a_warning():
    offer(22, 3)
    assert [warning["clause"] for warning in offer(11, 2, is_default=True).warnings] == ["3.8.9(c)"]
    assert next_days() == [400, 400, 11, 11, 11, 11]


def test_a_new_default_varies_all_others_from_its_day():
    offer(11, 1, is_default=True)
    offer(22, 4, is_default=True)
    offer(33, 3, is_default=True)
    assert next_days() == [400, 11, 11, 33, 33, 33]


@pytest.mark.parametrize(("time", "days_left"), [("12:29", 0), ("12:30", 1)])
def test_a_withdrawal_spares_days_whose_gate_has_closed(time, days_left):
    default = offer(11, 1, is_default=True).bids.get()
    services.withdraw_default(default, at=at(time), by=None)
    assert next_days().count(11) == days_left


def test_only_a_default_can_be_withdrawn():
    with pytest.raises(Refused, match="not a default"):
        services.withdraw_default(offer(22, 3).bids.get(), at=NOW, by=None)


def test_a_trader_lodges_a_days_bids_as_defaults_and_withdraws_them(visit):
    offer(22, 4)
    alpha, form = visit("alpha"), {"duid": "COAL", "copied_date": "2025-01-06", "trading_date": "2025-01-02"}
    assert list(alpha.post("/desk/defaults/", form, format="multipart").context["form"].errors) == ["trading_date"]
    assert alpha.post("/desk/defaults/", form | {"trading_date": "2025-01-03"}, format="multipart").status_code == 302
    assert next_days() == [400, 22, 22, 22, 22, 22]
    (default,) = alpha.get("/desk/defaults/").context["page"]
    assert "takes its place" in alpha.get(f"/desk/defaults/{default.pk}/withdraw/").text
    path = f"/api/v1/bids/defaults/{default.pk}/withdraw/"
    assert [visit(user).post(path).status_code for user in ("beta", "alpha-viewer", "alpha")] == [404, 403, 200]
    assert alpha.get("/api/v1/bids/defaults/").json()["count"] == 0
    assert next_days() == [400, 400, 400, 400, 22, 22]
