"""Puts directions on the trader's desk, whose app is below this one."""

from datetime import datetime
from typing import Any

from django import template

from apps.interventions.directions.models import Direction

register = template.Library()


@register.inclusion_tag("directions/desk.html")
def desk_directions(participant_id: str, at: datetime) -> dict[str, Any]:
    current = Direction.objects.filter(end_at__gt=at, participant=participant_id, cancelled_at=None)
    return {"directions": current.order_by("start_at")}
