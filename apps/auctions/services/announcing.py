"""Announcing, cancelling and suspending auctions, each with its notice (NER 3.18.2(f), 3.18.4(d))."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal

from apps.auctions.models import Agreement, Auction, Product, Suspension
from apps.auctions.rules import books, products
from apps.auctions.rules.orders import HIGHEST_PRICE, MOST_UNITS
from apps.auctions.rules.products import HIGHEST_FEE_PERCENT, MOST_LOTS, LotTerms
from apps.auctions.selectors import auctions
from apps.core import audit, clock, notices
from apps.core.billing_time import DAY, day_at
from apps.core.errors import Invalid, Problem
from apps.core.market_time import show
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.registration.acting import check_operator, checked_line
from apps.registration.messages import tell_participant

LAST_TRANCHE = 99
RESULTS = "/auction-results/"


@one_at_a_time()
def announce(
    tranche: int,
    opens_at: datetime,
    closes_at: datetime,
    fee_percent: Decimal,
    lots: Sequence[LotTerms],
    *,
    at: datetime,
    by: User | None,
) -> Auction:
    """A product's first auction fixes its number of units."""
    check_operator(by)
    problems = [*_term_problems(tranche, opens_at, closes_at, fee_percent, at), *_lot_problems(lots, closes_at)]
    if problems:
        raise Invalid(problems)
    auction = Auction.objects.create(
        tranche=tranche, announced_at=at, opens_at=opens_at, closes_at=closes_at, fee_percent=fee_percent
    )
    for terms in lots:
        _add_lot(auction, terms)
    audit.record("auction.announced", auction.pk, at=at, by=by, products=[terms.code for terms in lots])
    body = (
        f"Tranche {tranche} offers {sum(terms.units for terms in lots):,} new units. Bids are taken from "
        f"{show(opens_at)} until {show(closes_at)}. The expense fee is {fee_percent}% of each distribution."
    )
    _publish(auction, "is announced", body, at, by)
    return auction


@one_at_a_time()
def cancel(auction: int, reason: str, *, at: datetime, by: User | None) -> None:
    """Its bids stay sealed for good."""
    check_operator(by)
    found = auctions.pending().select_for_update().filter(pk=auction).first()
    if found is None:
        raise Invalid([Problem("auction", f"There is no auction {auction} still to be cleared.", "3.18.2(c)")])
    reason = checked_line("reason", reason)
    found.cancelled_at = at
    found.save()
    audit.record("auction.cancelled", auction, at=at, by=by, reason=reason)
    _publish(found, "is cancelled", reason, at, by)


@one_at_a_time()
def suspend(
    exporter: str, importer: str, end_at: datetime, reason: str, approval: str, *, at: datetime, by: User | None
) -> None:
    """`approval` cites the settlement residue committee's decision (NER 3.18.2(d))."""
    check_operator(by)
    reason, approval = checked_line("reason", reason), checked_line("approval", approval)
    if (exporter, importer) not in auctions.directions():
        raise Invalid([_no_direction("importer", exporter, importer)])
    if end_at <= at:
        raise Invalid([Problem("end_at", "It must end in the future.", "3.18.2(d)")])
    made = Suspension.objects.create(
        exporter_id=exporter, importer_id=importer, start_at=at, end_at=end_at, reason=reason
    )
    audit.record("auctions.suspended", made, at=at, by=by, reason=reason, approval=approval)
    body = f"No auction that closes before {show(end_at)} will sell its units. {reason} Approval: {approval}"
    _notice(f"Residue auctions of {made} are suspended", body, RESULTS, at, by)


@one_at_a_time()
def resume(exporter: str, importer: str, approval: str, *, at: datetime, by: User | None) -> None:
    check_operator(by)
    direction, approval = f"{exporter} to {importer}", checked_line("approval", approval)
    if not auctions.suspensions_at(at).filter(exporter=exporter, importer=importer).update(end_at=at):
        raise Invalid([Problem("importer", f"Auctions of {direction} are not suspended.", "3.18.2(d)")])
    audit.record("auctions.resumed", direction, at=at, by=by, approval=approval)
    _notice(f"Residue auctions of {direction} resume", f"Approval: {approval}", RESULTS, at, by)


def _add_lot(auction: Auction, terms: LotTerms) -> None:
    first_day, last_day = products.days_of(terms.quarter)
    product, _ = Product.objects.get_or_create(
        code=terms.code,
        exporter_id=terms.exporter,
        importer_id=terms.importer,
        quarter=terms.quarter,
        defaults={"last_day": last_day, "units": terms.total_units},
    )
    first_day = max(first_day, day_at(auction.closes_at) + DAY)
    auction.lots.create(product=product, first_day=first_day, units=terms.units, reserve_price=terms.reserve_price)


def _term_problems(
    tranche: int, opens_at: datetime, closes_at: datetime, fee_percent: Decimal, at: datetime
) -> Iterator[Problem]:
    if not 1 <= tranche <= LAST_TRANCHE:
        yield Problem("tranche", f"Give a number from 1 to {LAST_TRANCHE}.")
    if opens_at < at:
        yield Problem("opens_at", f"It cannot open before it is announced, at {show(at)}.", "3.18.4(d)")
    if closes_at <= opens_at:
        yield Problem("closes_at", "It must close after it opens.")
    if not 0 <= fee_percent <= HIGHEST_FEE_PERCENT:
        yield Problem("fee_percent", f"Give a fee from 0 to {HIGHEST_FEE_PERCENT}%.")


def _lot_problems(lots: Sequence[LotTerms], closes_at: datetime) -> Iterator[Problem]:
    if not 1 <= len({terms.code for terms in lots}) == len(lots) <= MOST_LOTS:
        yield Problem("lots", f"List 1 to {MOST_LOTS} products, each once.")
        return
    directions, suspended = auctions.directions(), auctions.suspended_directions(closes_at)
    quarters = products.quarters_on_sale(day_at(closes_at), sandbox=clock.state().sandbox)
    for place, terms in enumerate(lots):
        source = f"lots.{place}"
        if (terms.exporter, terms.importer) not in directions:
            yield _no_direction(source, terms.exporter, terms.importer)
        if (terms.exporter, terms.importer) in suspended:
            yield Problem(source, f"Auctions of {terms.exporter} to {terms.importer} are suspended.", "3.18.2(d)")
        if terms.quarter not in quarters:
            yield Problem(source, f"{terms.code}: this auction can sell {quarters[0]} to {quarters[-1]}.")
        if not books.is_price(terms.reserve_price):
            yield Problem(source, f"{terms.code}: give a reserve price from $0 to ${HIGHEST_PRICE:,}, in whole cents.")
        yield from _unit_problems(source, terms)


def _unit_problems(source: str, terms: LotTerms) -> Iterator[Problem]:
    product = Product.objects.filter(code=terms.code).first()
    left = auctions.unissued_units(product) if product else terms.total_units
    if product and product.units != terms.total_units:
        yield Problem(source, f"{terms.code} is already divided into {product.units:,} units.")
    elif not 1 <= terms.total_units <= MOST_UNITS:
        yield Problem(source, f"{terms.code}: divide it into 1 to {MOST_UNITS:,} units.")
    elif not 0 <= terms.units <= left:
        yield Problem(source, f"{terms.code} has {left:,} units left to sell.")


def _no_direction(source: str, exporter: str, importer: str) -> Problem:
    return Problem(source, f"No regulated interconnector joins {exporter} to {importer}.", "3.18.1(c)")


def _publish(auction: Auction, news: str, body: str, at: datetime, by: User | None) -> None:
    title = f"{auction} {news}"
    _notice(title, body, f"{RESULTS}{auction.pk}/", at, by)
    for participant in Agreement.objects.filter(ended_at=None).values_list("participant", flat=True):
        tell_participant(participant, title, body, f"/auctions/{auction.pk}/", title, at)


def _notice(title: str, body: str, link: str, at: datetime, by: User | None) -> None:
    notices.issue(notices.NoticeKind.SETTLEMENTS, title, body, link=link, at=at, by=by)
