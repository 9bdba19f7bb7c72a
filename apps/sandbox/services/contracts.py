"""The demo's dealings outside the spot market: residue auctions, emergency reserve, restart and compensation."""

from contextlib import suppress
from datetime import datetime, timedelta
from decimal import Decimal

from apps.auctions.rules.orders import Bid, Book
from apps.auctions.rules.products import LotTerms, quarters_on_sale
from apps.auctions.selectors.auctions import directions
from apps.auctions.services import announcing, bidding, closing, participation
from apps.core import market_time
from apps.core.billing_time import DAY, WEEK, day_at, day_start
from apps.core.errors import Refused
from apps.interventions.compensation.services import fund, operating
from apps.interventions.reserves import services as reserves
from apps.interventions.reserves.models import Contract, Stage
from apps.interventions.support.services import awards, needs
from apps.sandbox.rules import fleet

AUCTION_FEE = Decimal("0.5")
OPENING_FUND = Decimal(5_000_000)
BENCHMARKS = {"gas": Decimal(150), "liquid": Decimal(400)}  # illustrative, $/MWh
MOMENT = timedelta(seconds=1)
RESERVE_REASON = "Work on the gas pipeline may leave South Australia short of reserve."
RESERVE_PROVIDER = "GERYGONE"


def open_all(founded: datetime, at: datetime) -> None:
    _contract_for_restart(founded, at)
    _hold_auctions(at)
    _call_for_reserve(at)
    _prepare_compensation(at)


def accept_reserve(at: datetime) -> None:
    """The rules allow no contract until PASA has declared a lack of reserve, so the offer waits for that."""
    waiting = Contract.objects.filter(stage=Stage.OFFERED, call__reason=RESERVE_REASON, call__end_at__gt=at)
    if offered := waiting.filter(participant=RESERVE_PROVIDER).order_by("pk").first():
        with suppress(Refused):
            reserves.accept(offered, "South Australia's government has agreed.", at=at, by=None)


def _prepare_compensation(at: datetime) -> None:
    fund.record_movement(OPENING_FUND, "Opening balance", at=at, by=None)
    for fuel, cost in BENCHMARKS.items():
        operating.set_benchmark("SA1", fuel, cost, day_at(at), at=at, by=None)


def _call_for_reserve(at: datetime) -> None:
    """Half is left for `trader` to offer."""
    start_at = day_start(day_at(at) + 2 * DAY)
    call = reserves.call_for_offers("SA1", 120, start_at, start_at + 12 * WEEK, RESERVE_REASON, at=at, by=None)
    usage, availability = Decimal(14_000), Decimal(40)
    reserves.offer(
        call, RESERVE_PROVIDER, 60, usage, availability_price=availability, not_otherwise_offered=True, at=at, by=None
    )


def _contract_for_restart(founded: datetime, at: datetime) -> None:
    """It was tendered just before the demo opened."""
    start_at, closes_at = market_time.interval_containing(at), founded + timedelta(hours=1)
    need = needs.publish_need(
        kind="system_restart",
        service="Black start",
        region="NSW1",
        location="Southern New South Wales",
        quantity=300,
        measure="MW",
        reason="The restart plan needs a source that can energise the lines to Sydney.",
        start_at=start_at,
        end_at=start_at + 52 * WEEK,
        at=founded,
        by=None,
    ).record
    needs.invite(need.pk, closes_at, at=founded, by=None)
    tender = needs.lodge(
        need.pk,
        "THORNBILL",
        facility="High Tarn",
        quantity=400,
        availability=Decimal(150),
        enabling=Decimal(0),
        usage=Decimal(20_000),
        testing=Decimal(45_000),
        at=founded,
        by=None,
    ).record
    benefit = {"NSW1": Decimal("0.8"), "VIC1": Decimal("0.2")}
    awards.award(need.pk, [tender.pk], benefit, "High Tarn meets the need.", at=closes_at + MOMENT, by=None)


def _hold_auctions(at: datetime) -> None:
    """One clears at once, so that the retailers hold units. Another is open for two days."""
    quarters = quarters_on_sale(day_at(at), sandbox=True)[:2]
    lots = [
        LotTerms(exporter, importer, quarter, total_units=800, units=40, reserve_price=Decimal(10))
        for quarter in quarters
        for exporter, importer in directions()
    ]
    first = announcing.announce(1, at, at + MOMENT, AUCTION_FEE, lots, at=at, by=None)
    for place, name in enumerate(fleet.RETAILERS):
        participation.sign(name, at=at, by=None)
        bids = [Bid((lot.code,), 12, Decimal(price - 15 * place)) for lot in lots for price in (300, 200)]
        linked = Bid((lots[0].code, lots[-1].code), 4, Decimal(700))
        bidding.submit(first, name, Book((*bids, linked)), at=at, by=None)
    closing.clear(first, at=first.closes_at)
    closes_at = at + 2 * DAY
    later = [lot for lot in lots if lot.quarter in quarters_on_sale(day_at(closes_at), sandbox=True)]
    second = announcing.announce(2, at, closes_at, AUCTION_FEE, later, at=at, by=None)
    book = Book(tuple(Bid((lot.code,), 45, Decimal(250)) for lot in later))
    bidding.submit(second, "WHIPBIRD", book, at=at, by=None)
    participation.record_margin("PARDALOTE", Decimal(5000), "Opening margin", at=at, by=None)
