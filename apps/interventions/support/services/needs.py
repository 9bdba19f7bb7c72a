"""From a published need to sealed tenders (NER 3.11.3(c), 3.11.5, 3.11.9)."""

from datetime import datetime
from decimal import Decimal

from msgspec.structs import asdict

from apps.core.market_time import show
from apps.core.models import NoticeKind, User
from apps.core.notices import services as notices
from apps.core.transactions import one_at_a_time
from apps.interventions.rules.support.tendering import Prices
from apps.interventions.support.models import Author, Need, SupportKind, Tender
from apps.interventions.support.services.common import (
    LONGEST_NAME,
    Done,
    check_acts_for,
    check_future,
    done,
    prose,
    refuse,
)
from apps.network.selectors import region_ids
from apps.registration import acting
from apps.registration import selectors as registration
from apps.registration.rules.units import Schedule

MOST_TENDERS_EACH = 10
STAGES = {
    "seeking_interest": "Tenders have not yet been invited.",
    "open": "Tenders are open, and stay sealed until they close.",
    "assessing": "Tenders have closed.",
    "complete": "The tender process is complete.",
}


def locked(need_id: int, at: datetime, *stages: str) -> Need:
    """The need, if it is at one of these stages."""
    need = Need.objects.select_for_update().get(pk=need_id)
    if need.stage_at(at) not in stages:
        refuse("need", STAGES[need.stage_at(at)], "3.11.5" if need.is_network_support else "3.11.9")
    return need


def announce(need: Need, event: str, body: str, at: datetime, by: User | None) -> None:
    title = f"{need.get_kind_display()} in {need.region_id}: {event}"
    notices.issue(
        NoticeKind.POWER_SYSTEM, title, body, region=need.region_id, link=need.get_absolute_url(), at=at, by=by
    )


@one_at_a_time()
def publish_need(
    *,
    kind: str,
    service: str,
    region: str,
    location: str,
    quantity: int,
    measure: str,
    reason: str,
    start_at: datetime,
    end_at: datetime,
    expected_hours: int = 0,
    expected_uses: int = 0,
    expected_tests: int = 1,
    at: datetime,
    by: User | None,
) -> Done:
    """Publishes a need and why it remains, and calls for expressions of interest (NER 3.11.3(c), 3.11.5(b)(1))."""
    acting.check_operator(by)
    check_future(at, start_at=start_at, end_at=end_at)
    if kind not in SupportKind.values:
        refuse("kind", f"Choose from {', '.join(SupportKind.values)}.")
    if region not in region_ids():
        refuse("region", f"Choose from {', '.join(region_ids())}.")
    need = Need.objects.create(
        kind=kind,
        service=acting.checked_line("service", service, LONGEST_NAME),
        region_id=region,
        location=acting.checked_line("location", location, LONGEST_NAME),
        quantity=quantity,
        measure=measure,
        reason=prose("reason", reason),
        start_at=start_at,
        end_at=end_at,
        expected_hours=expected_hours,
        expected_uses=expected_uses,
        expected_tests=expected_tests,
        published_at=at,
    )
    text = f"{_sought(need)} Expressions of interest are invited.\n{need.reason}"
    announce(need, "call for expressions of interest", text, at, by)
    return done("support.need_published", need, text, at, by)


@one_at_a_time()
def express_interest(need_id: int, participant: str, note: str, *, at: datetime, by: User | None) -> Done:
    """Tells the operator what a participant could provide (NER 3.11.5(b)(1))."""
    check_acts_for(by, participant)
    need = locked(need_id, at, "seeking_interest")
    if need.interests.filter(participant=participant).exists():
        refuse("participant", f"{participant} has already expressed interest.")
    need.interests.create(participant_id=participant, note=prose("note", note), at=at)
    return done("support.interest_expressed", need, f"{participant} will be told when tenders are invited.", at, by)


@one_at_a_time()
def invite(need_id: int, closes_at: datetime, *, at: datetime, by: User | None) -> Done:
    """Invites tenders (NER 3.11.5(a1))."""
    acting.check_operator(by)
    need = locked(need_id, at, "seeking_interest")
    if not at < closes_at <= need.start_at:
        refuse("closes_at", f"Choose a time after now, and no later than the term's start, {show(need.start_at)}.")
    need.closes_at = closes_at
    need.save()
    text = f"{_sought(need)} Sealed tenders are invited, and close at {show(closes_at)}."
    announce(need, "invitation to tender", text, at, by)
    return done(
        "support.tenders_invited", need, text, at, by, tell=need.interests.values_list("participant", flat=True)
    )


@one_at_a_time()
def lodge(
    need_id: int,
    participant: str,
    *,
    facility: str,
    quantity: int,
    availability: Decimal,
    enabling: Decimal,
    usage: Decimal,
    testing: Decimal,
    duid: str = "",
    run_mw: int = 0,
    at: datetime,
    by: User | None,
) -> Done:
    """Lodges a sealed tender. Not even the operator sees it before the close."""
    check_acts_for(by, participant)
    need = locked(need_id, at, "open")
    facility = acting.checked_line("facility", facility, LONGEST_NAME)
    _check_unit(participant, duid, run_mw, at)
    others = need.tenders.filter(participant=participant, withdrawn_at=None)
    if others.filter(facility__iexact=facility).exists() or (duid and others.filter(unit=duid).exists()):
        refuse("facility", "This plant is already tendered. Withdraw that tender to change it.")
    if others.count() >= MOST_TENDERS_EACH:
        refuse("facility", f"A participant may have {MOST_TENDERS_EACH} tenders for one need.")
    tender = need.tenders.create(
        participant_id=participant,
        facility=facility,
        unit_id=duid or None,
        quantity=quantity,
        run_mw=run_mw,
        lodged_at=at,
    )
    tender.terms.create(author=Author.TENDER, at=at, **asdict(Prices(availability, enabling, usage, testing)))
    done("support.tender_lodged", need, "A sealed tender was lodged.", at, None)
    return Done(
        tender, f"{facility} offers {quantity:,} {need.measure}, assessed at ${tender.annual_cost:,.2f} a year."
    )


@one_at_a_time()
def withdraw(tender_id: int, *, at: datetime, by: User | None) -> Done:
    """Withdraws a tender before the close."""
    tender = Tender.objects.get(pk=tender_id)
    check_acts_for(by, tender.participant_id)
    need = locked(tender.need_id, at, "open")
    if not Tender.objects.filter(pk=tender_id, withdrawn_at=None).update(withdrawn_at=at):
        refuse("tender", "It is already withdrawn.")
    done("support.tender_withdrawn", need, "A sealed tender was withdrawn.", at, None)
    return Done(tender, f"{tender} is withdrawn, and the operator will never see it.")


def _sought(need: Need) -> str:
    return (
        f"The operator seeks {need.quantity:,} {need.measure} ({need.service}) at {need.location}, "
        f"from {show(need.start_at)} to {show(need.end_at)}."
    )


def _check_unit(participant: str, duid: str, run_mw: int, at: datetime) -> None:
    if not duid:
        if run_mw:
            refuse("duid", "Name the unit that must run.")
        return
    unit = registration.units_at(at, participants=[participant]).get(duid)
    if unit is None:
        refuse("duid", f'{participant} has no unit "{duid}".')
    if run_mw and unit.schedule == Schedule.NON_SCHEDULED:
        refuse("run_mw", f"{duid} is not scheduled, so dispatch cannot hold it.")
    if run_mw > unit.capability.generation_mw:
        refuse("run_mw", f"{duid} can generate at most {unit.capability.generation_mw:,} MW.")
