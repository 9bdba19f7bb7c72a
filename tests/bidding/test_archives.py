import pytest
from msgspec.structs import replace

from apps.bidding import services
from apps.bidding.models import Bid, Submission
from tests.bidding.samples import TOMORROW
from tests.markets import NOW, energy_bid, submit

pytestmark = pytest.mark.usefixtures("market")
BID = energy_bid("COAL", {20: 400}, day=TOMORROW)


def load(*drafts):
    return services.load_history("ALPHA", drafts, at=NOW)


def test_history_is_stored_as_it_was_with_objections_as_warnings():
    odd = replace(BID, ranges=(replace(BID.ranges[0], last=100, ramp_up_mw_per_min=500),))
    loaded = load(odd)
    assert [warning.clause for warning in loaded.warnings] == ["3.8.6", "3.8.3A(b)"]
    stored = Bid.objects.get(trading_date=TOMORROW)
    assert (stored.as_draft(), stored.submission.method) == (odd, "ARCHIVE")


def test_only_what_cannot_be_dispatched_is_refused():
    undispatchable = [
        replace(BID, duid="GAS"),
        replace(BID, prices=BID.prices[:9]),
        replace(BID, ranges=BID.ranges * 2),
    ]
    loaded = load(*undispatchable, BID)
    assert [problem.source.rpartition(" ")[2] for problem in loaded.refused] == ["duid", "prices", "ranges"]
    assert loaded.stored == 1


def test_loading_again_changes_nothing_even_after_a_rebid():
    versions = (BID, energy_bid("COAL", {40: 400}, day=TOMORROW))
    load(*versions)
    submit(BID)
    submissions = Submission.objects.count()
    again = load(*versions)
    assert (again.stored, again.unchanged, Submission.objects.count()) == (0, 2, submissions)
    assert list(Bid.objects.filter(trading_date=TOMORROW).order_by("id").values_list("version", flat=True)) == [1, 2, 3]
