"""How pages write WEM time."""

from datetime import datetime

from django import template

from apps.core.templatetags.market import MISSING
from apps.wem.rules import wem_time

register = template.Library()


@register.filter
def wem_when(at: datetime | None) -> str:
    return wem_time.show(at) if at else MISSING


@register.filter
def wem_hour(at: datetime | None) -> str:
    return f"{wem_time.local(at):%H:%M}" if at else MISSING
