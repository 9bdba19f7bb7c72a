"""The slugs of the acts that are worth offering on a record now. The services have the last word."""

from datetime import datetime

from apps.core.access import Visitor, operators
from apps.dispatch.selectors.constraints import earliest_change
from apps.interventions.support.models import Agreement, Author, Need, Programme, Tender
from apps.registration.selectors import participants_of


def on_need(need: Need, visitor: Visitor, at: datetime) -> list[str]:
    if operators(visitor):
        return {"seeking_interest": ["invite", "award"], "assessing": ["award"]}.get(need.stage_at(at), [])
    return {"seeking_interest": ["interest"], "open": ["tender"]}.get(need.stage_at(at), [])


def on_tender(tender: Tender, visitor: Visitor, at: datetime) -> list[str]:
    stage, terms = tender.need.stage_at(at), tender.latest_terms
    if tender.withdrawn_at or tender.fault or stage == "complete":
        return []
    if stage == "open":
        return ["withdraw"]
    if not tender.referable_at:
        return ["set-aside", "negotiate"]
    if terms.agreed_at:
        return ["set-aside"]
    return _those(
        ["set-aside", "terms"],
        accept=(terms.author == Author.OPERATOR) != operators(visitor),
        refer=tender.need.is_network_support and not tender.referred_at and at >= tender.referable_at,
        determine=bool(tender.referred_at),
    )


def on_agreement(agreement: Agreement, at: datetime) -> list[str]:
    if agreement.end_at <= max(at, agreement.start_at):
        return ["unavailable"]
    soon = earliest_change(at)
    is_testing = agreement.tests.filter(recorded_at=None).exists()
    declared = agreement.unavailabilities.filter(needs_test=False)
    is_instructed = any(each.end_at > max(soon, each.start_at) for each in agreement.instructions.all())
    return _those(
        ["instruct", "unavailable", "factors", "terminate", "result" if is_testing else "test"],
        restore=any(each.end_at is None or each.end_at > max(soon, each.start_at) for each in declared),
        stand_down=is_instructed,
    )


def on_programme(programme: Programme, visitor: Visitor, at: datetime) -> list[str]:
    if programme.status in (Programme.Status.COMPLETED, Programme.Status.CANCELLED):
        return []
    closes_at, is_operator = programme.submissions_close_at, operators(visitor)
    is_own = participants_of(visitor).filter(pk=programme.proponent_id or "").exists()
    return _those(
        ["amend"],
        publish=closes_at is None,
        comment=closes_at is not None and at < closes_at and not is_operator,
        approve=closes_at is not None and at >= closes_at and not programme.approved_at,
        cancel=is_operator or (is_own and not programme.approved_at),
    )


def _those(always: list[str], **when: bool) -> list[str]:
    return always + [slug.replace("_", "-") for slug, holds in when.items() if holds]
