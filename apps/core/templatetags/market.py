"""How pages write numbers and times."""

from datetime import datetime
from decimal import Decimal

from django import template
from django.utils.html import format_html
from django.utils.text import slugify

from apps.core import market_time
from apps.core.products import Service

register = template.Library()
MISSING = "\N{EN DASH}"
MINUS = "\N{MINUS SIGN}"
HIGH_PRICE = 300


@register.filter
def number(value: float | Decimal | str | None, places: int = 0) -> str:
    if value is None or isinstance(value, str):
        return MISSING
    return f"{value:z,.{places}f}".replace("-", MINUS)


@register.filter
def dollars(value: float | Decimal | str | None, places: int = 2) -> str:
    text = number(value, places)
    if text == MISSING:
        return text
    return f"{MINUS}${text[1:]}" if text.startswith(MINUS) else f"${text}"


@register.filter
def price_class(price: float | Decimal | str | None) -> str:
    """The style of a price worth noticing."""
    if price is None or isinstance(price, str):
        return ""
    if price < 0:
        return "negative"
    return "spike" if price >= HIGH_PRICE else ""


@register.filter
def when(at: datetime | None) -> str:
    return market_time.show(at) if at else MISSING


@register.filter
def listed(value: object) -> str:
    return ", ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)


@register.filter
def words(name: str) -> str:
    return name.replace("_", " ")


@register.filter
def service_name(service: str) -> str:
    return Service(service).label


@register.simple_tag
def region(region_id: str) -> str:
    return _with_swatch(f"region-{slugify(region_id).upper()}", region_id)


@register.simple_tag
def fuel(name: str) -> str:
    return _with_swatch(f"fuel-{slugify(name)}", name.replace("_", " ").capitalize())


def _with_swatch(token: str, label: str) -> str:
    return format_html('<span class="swatch" style="--colour: var(--{})"></span>{}', token, label)
