"""Drafts the report of NER 3.13.6A(a) from an event's record."""

from collections.abc import Iterable

from apps.core.market_time import show
from apps.interventions.directions import selectors
from apps.interventions.directions.models import Act, Event, EventReport, EventStep
from apps.interventions.rules.directions.outcomes import Outcome, describe

HEADINGS = {
    "circumstances": "(1) Why the direction was needed",
    "latest_time": "(2) How the latest time was determined",
    "market_response": "(2) Why a market response would not have been enough",
    "outcomes": "(3) Changes in dispatch",
    "process": "(4) How the direction was issued",
    "departures": "(5) Processes that were not followed",
    "pricing": "(6) Pricing",
    "inquiries": "(7) Responses to the operator's inquiries",
    "non_compliance": "(8) Notices of inability to comply",
}


def sections_of(event: Event) -> dict[str, str]:
    """What the operator has saved, or else the draft. What no record can tell is blank."""
    saved = EventReport.objects.filter(event=event).first()
    sections = saved.sections if saved else _draft(event)
    return {key: sections.get(key, "") for key in HEADINGS}


def _draft(event: Event) -> dict[str, str]:
    steps = list(event.steps.all())
    runs = selectors.what_if_runs(event)
    outcomes = [Outcome(run.moved_mw, run.physical_prices, run.what_if_prices) for run in runs]
    directed = dict.fromkeys((each.unit_id, each.held_service) for each in event.directions.order_by("pk"))
    return {
        "circumstances": f"{event.get_need_display()} in {event.region_id}. {event.reason}",
        "latest_time": _told(steps, Act.LATEST_TIME) or "No latest time was published.",
        "outcomes": describe(outcomes, directed),
        "process": _told(steps, Act.DIRECTED, Act.ACKNOWLEDGED, Act.VARIED, Act.CANCELLED, Act.ENDED),
        "departures": _departures(event, steps),
        "pricing": _told(steps, Act.TESTED),
        "non_compliance": _told(steps, Act.UNABLE) or "None was received.",
    }


def _told(steps: Iterable[EventStep], *acts: Act) -> str:
    return "\n".join(f"{show(step.at)}: {step.text}" for step in steps if step.act in acts)


def _departures(event: Event, steps: list[EventStep]) -> str:
    first_at = min((step.at for step in steps if step.act == Act.DIRECTED), default=event.start_at)
    if event.latest_at is None:
        return "The direction was issued with no latest time published (NER 4.8.5A(b))."
    if first_at > event.latest_at:
        return f"The direction was issued at {show(first_at)}, after the latest time of {show(event.latest_at)}."
    return "The latest time to intervene was published, and the direction was issued by then."
