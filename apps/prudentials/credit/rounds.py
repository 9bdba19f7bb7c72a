"""Prudential work recurs once in each half hour of market time, however far the clock has jumped."""

from datetime import datetime

from apps.prudentials.credit.models import Round

ROUND_MINUTES = 30


def _start(at: datetime) -> datetime:
    return at.replace(minute=at.minute - at.minute % ROUND_MINUTES, second=0, microsecond=0)


def is_due(name: str, at: datetime) -> bool:
    return not Round.objects.filter(name=name, done_at__gte=_start(at)).exists()


def mark_done(name: str, at: datetime) -> None:
    Round.objects.update_or_create(name=name, defaults={"done_at": at})
