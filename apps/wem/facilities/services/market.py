"""Opening the WEM, and its settings."""

import secrets
from datetime import date, datetime
from decimal import Decimal

from apps.core import audit
from apps.core.errors import Conflict, Invalid, Problem
from apps.core.models import NoticeKind, User
from apps.core.notices import services as notices
from apps.core.transactions import one_at_a_time
from apps.registration.acting import check_operator
from apps.registration.models import Participant
from apps.wem.facilities.models import Market, SettingVersion
from apps.wem.facilities.selectors import market
from apps.wem.rules.facilities import settings


def refuse_any(problems: list[Problem]) -> None:
    if problems:
        raise Invalid(problems)


def unknown_participant(source: str, participant: str) -> list[Problem]:
    if Participant.objects.filter(id=participant).exists():
        return []
    return [Problem(source, f'There is no participant "{participant[:40]}".')]


def mark_revised() -> None:
    """Follows every write to facilities or settings, so that each process reads them afresh."""
    Market.objects.update(revision=secrets.token_hex(16))


@one_at_a_time()
def open_market(first_day: date, portfolio_holder: str, *, seed: str = "", at: datetime, by: User | None) -> None:
    """A sandbox gives a `seed`, so that its ties fall the same way each time."""
    check_operator(by)
    if opened := market.opening_date():
        raise Conflict(f"The WEM is already open, from {opened}.")
    too_soon = settings.notice_problems("first_day", first_day, at) if by else []
    refuse_any(too_soon + unknown_participant("portfolio_holder", portfolio_holder))
    Market.objects.create(
        id=1, first_day=first_day, portfolio_holder_id=portfolio_holder, seed=seed or secrets.token_hex(32)
    )
    SettingVersion.objects.bulk_create(
        SettingVersion(key=key, value=value, from_day=first_day, recorded_at=at, recorded_by=by)
        for key, value in settings.STARTING.items()
    )
    mark_revised()
    audit.record("wem.opened", first_day, at=at, by=by, portfolio_holder=portfolio_holder)
    if by:
        body = f"Its first trading day is {first_day}. {portfolio_holder} holds the Balancing Portfolio."
        notices.issue(NoticeKind.GENERAL, "The WEM opens", body, at=at, by=by)


@one_at_a_time()
def change_setting(key: str, value: Decimal, from_day: date, *, at: datetime, by: User | None) -> SettingVersion:
    check_operator(by)
    from_day = max(from_day, market.required_opening().first_day) if by is None else from_day
    refuse_any(settings.value_problems(key, value) + day_problems(from_day, at=at, by=by))
    version = SettingVersion.objects.create(key=key, value=value, from_day=from_day, recorded_at=at, recorded_by=by)
    _check_maximums(from_day)
    mark_revised()
    audit.record("wem_setting.changed", key, at=at, by=by, value=value, from_day=from_day)
    if by:
        definition = settings.DEFINITIONS[key]
        body = f"From trading day {from_day}: {value:,} {definition.unit} (WEM {definition.clause})."
        notices.issue(NoticeKind.GENERAL, f"WEM: {definition.label} changes", body, at=at, by=by)
    return version


def day_problems(from_day: date, *, at: datetime, by: User | None) -> list[Problem]:
    """Why a user cannot make a change from that trading day."""
    first_day = market.required_opening().first_day
    if by is None:
        return []
    if from_day < first_day:
        return [Problem("from_day", f"The WEM's first trading day is {first_day}.")]
    return settings.notice_problems("from_day", from_day, at)


def _check_maximums(from_day: date) -> None:
    """On that day and at every change planned after it."""
    versions = list(SettingVersion.objects.filter(key__endswith="maximum_price").order_by("from_day", "id"))
    for day in sorted({version.from_day for version in versions if version.from_day >= from_day}):
        held = {version.key: version.value for version in versions if version.from_day <= day}
        if held["maximum_price"] > held["alternative_maximum_price"]:
            detail = f"On {day} the Maximum STEM Price would be above the Alternative Maximum STEM Price."
            raise Invalid([Problem("value", detail)])
