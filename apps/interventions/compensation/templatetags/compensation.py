"""Puts the cost of compensation beside a direction's report, whose app knows nothing of it."""

from typing import Any

from django import template

from apps.interventions.compensation.selectors import matters

register = template.Library()


@register.inclusion_tag("compensation/event_cost.html")
def event_cost(event_id: int) -> dict[str, Any]:
    return {"matter": matters.matter_of_event(event_id)}
