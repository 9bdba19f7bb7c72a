import asyncio

import pytest

from nemweb.runtime.admission import Admission, Overloaded

FOR_EVER = 3600


async def queue_up(admission, entered, name, leave=None):
    """Starts a request that notes its entry, and stays until told to leave."""

    async def request():
        async with admission.place(is_urgent=name.startswith("bid")):
            entered.append(name)
            if leave:
                await leave.wait()

    task = asyncio.create_task(request())
    await asyncio.sleep(0)
    return task


def test_bids_go_first_and_a_client_that_left_is_passed_over():
    async def play():
        admission, entered, leave = Admission(1, 5, FOR_EVER), [], asyncio.Event()
        first = await queue_up(admission, entered, "first", leave)
        page, gone, bid = [await queue_up(admission, entered, name) for name in ("page", "gone", "bid")]
        gone.cancel()
        assert entered == ["first"]
        leave.set()
        await asyncio.gather(first, page, bid)
        return entered, admission.free_places

    assert asyncio.run(play()) == (["first", "bid", "page"], 1)


def test_a_full_queue_of_pages_refuses_a_page_but_takes_a_bid():
    async def play():
        admission, entered, leave = Admission(1, 1, FOR_EVER), [], asyncio.Event()
        names = ("first", "page", "one too many", "bid")
        first, page, refused, bid = [await queue_up(admission, entered, name, leave) for name in names]
        with pytest.raises(Overloaded):
            await refused
        leave.set()
        await asyncio.gather(first, page, bid)
        return entered

    assert asyncio.run(play()) == ["first", "bid", "page"]


def test_a_slow_request_gives_up_its_place_once():
    async def play():
        admission, entered, leave = Admission(1, 1, 0), [], asyncio.Event()
        slow = await queue_up(admission, entered, "slow", leave)
        await (await queue_up(admission, entered, "page"))
        assert not slow.done()
        leave.set()
        await slow
        return entered, admission.free_places

    assert asyncio.run(play()) == (["slow", "page"], 1)
