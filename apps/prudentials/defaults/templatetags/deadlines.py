from datetime import datetime

from django import template

from apps.core.templatetags.market import MISSING
from apps.prudentials.rules.defaults import deadlines

register = template.Library()


@register.filter
def deadline(at: datetime | None) -> str:
    return deadlines.show(at) if at else MISSING
