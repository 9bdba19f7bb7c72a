"""Declares, updates and cancels reserve conditions by notice as a run is published (NER 4.8.5)."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

import msgspec
from django.urls import reverse

from apps.core import alerts, market_settings, notices
from apps.core.models import User
from apps.pasa.assessments import selectors
from apps.pasa.assessments.models import Declaration
from apps.pasa.rules.adequacy import conditions
from apps.pasa.rules.adequacy.case import Term
from apps.pasa.rules.adequacy.conditions import Condition
from apps.pasa.rules.adequacy.results import Result, Shortfall

PAGES = {Term.SHORT: "seven-day-outlook", Term.MEDIUM: "reserve-calendar"}
InForce = dict[tuple[str, str], Declaration]  # by region and subject


@dataclass
class Draft:
    """A notice that publishing would issue. `content` is what then stands declared; None cancels."""

    region: str
    subject: str
    title: str
    body: str
    content: Condition | Shortfall | None
    earlier: Declaration | None


def drafts(result: Result, at: datetime) -> list[Draft]:
    in_force = {(each.region, each.subject): each for each in selectors.declarations(result.term, at)}
    found = list(_reserve_drafts(result, in_force, at))
    return found + list(_standard_drafts(result, in_force)) if result.term == Term.MEDIUM else found


def declare(result: Result, *, at: datetime, by: User | None) -> None:
    """A condition whose time has passed lapses without a notice."""
    Declaration.objects.filter(term=result.term, ends_at__lte=at).delete()
    for draft in drafts(result, at):
        notice = notices.issue(
            notices.NoticeKind.RESERVE,
            draft.title,
            draft.body,
            at=at,
            by=by,
            refers_to=draft.earlier.notice if draft.earlier else None,
            cancels=draft.content is None,
            region=draft.region,
            link=f"{reverse(PAGES[result.term])}?region={draft.region}",
        )
        key = {"term": result.term, "region": draft.region, "subject": draft.subject}
        Declaration.objects.filter(**key).delete()
        condition = draft.content if isinstance(draft.content, Condition) else None
        if draft.content:
            ends_at = condition.spells[-1][1] if condition else None
            Declaration.objects.create(
                **key, content=msgspec.to_builtins(draft.content), ends_at=ends_at, notice=notice
            )
        alert_key = f"load-shedding:{draft.region}:{draft.subject}"
        if result.term == Term.SHORT and condition and condition.level == conditions.LOW_RESERVE:
            advice = f"{draft.title}. Advise the jurisdiction's system security coordinator (NER 3.7.3(i))."
            alerts.raise_alert(alert_key, advice, at=at, link=reverse("notice", args=[notice.number]))
        else:
            alerts.withdraw(alert_key, at=at)


def _reserve_drafts(result: Result, in_force: InForce, at: datetime) -> Iterator[Draft]:
    margin_percent = float(market_settings.values_at(at).get("reserve_notice_margin", 0))
    for outlook in conditions.outlooks(result, margin_percent, at):
        subject = str(outlook.trading_date or "")
        earlier = in_force.get((outlook.region, subject))
        declared = msgspec.convert(earlier.content, Condition) if earlier else None
        step = conditions.change(result.term, declared, outlook, at)
        if step and (described := outlook.condition or declared):
            title, body = conditions.wording(result.term, step, outlook, described)
            yield Draft(outlook.region, subject, title, body, outlook.condition, earlier)


def _standard_drafts(result: Result, in_force: InForce) -> Iterator[Draft]:
    """A low reserve condition also stands for each year in which a region is expected to fail the standard."""
    failing = {(each.region, each.financial_year): each for each in result.shortfalls}
    for region, year in sorted(failing.keys() | {key for key in in_force if key[1]}):
        earlier, shortfall = in_force.get((region, year)), failing.get((region, year))
        declared = msgspec.convert(earlier.content, Shortfall) if earlier else None
        if step := conditions.change_in_shortfall(declared, shortfall):
            title = f"{step.label}: Low reserve condition in {region} for {year}"
            yield Draft(region, year, title, conditions.shortfall_wording(shortfall), shortfall, earlier)
