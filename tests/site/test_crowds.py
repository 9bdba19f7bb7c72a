"""Visitors who are not signed in share a copy of a public page."""

from itertools import count

import pytest
from django.http import HttpResponse

from apps.dispatch import crowds


@pytest.fixture
def page(settings, monkeypatch, rf):
    """Gives which making of the page a request got."""
    settings.SHARED_PAGE_SECONDS = 2
    monkeypatch.setattr(crowds, "monotonic", lambda: 0)
    monkeypatch.setattr(crowds.runs, "last_interval_end", lambda: "10:05")
    makings = count(1)
    view = crowds.shared_briefly(lambda request: HttpResponse(str(next(makings))))
    return lambda address="/", **headers: int(view(rf.get(address, headers=headers)).content)


def test_a_copy_lasts_two_seconds_or_until_a_new_price(page, monkeypatch):
    assert (page(), page()) == (1, 1)
    monkeypatch.setattr(crowds.runs, "last_interval_end", lambda: "10:10")
    assert (page(), page()) == (2, 2)
    monkeypatch.setattr(crowds, "monotonic", lambda: 2)
    assert page() == 3


@pytest.mark.parametrize("own", [{"cookie": "sessionid=a"}, {"cookie": "messages=a"}, {"address": "/?span=1d"}])
def test_a_page_of_ones_own_is_neither_shared_nor_taken_from_the_copy(page, own):
    assert (page(**own), page(), page(**own), page()) == (1, 2, 3, 2)
