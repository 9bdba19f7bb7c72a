"""The scenarios on offer: those that come with nemweb, and teachers' own."""

from datetime import datetime
from functools import cache
from pathlib import Path
from typing import IO

from django.db import transaction

from apps.core import audit
from apps.core.errors import Invalid, Problem, Refused
from apps.core.files import BYTE_ORDER_MARKS, FileRefused
from apps.core.models import User
from apps.registration import acting
from apps.sandbox.models import OwnScenario
from apps.sandbox.rules import data
from apps.sandbox.rules.scenarios import scripts
from apps.sandbox.rules.scenarios.scripts import Script

BUILT_IN = ("heatwave", "separation", "direction", "suspension", "retailer-default")
MOST_OWN, SAVES_PER_MINUTE = 50, 30
LARGEST_FILE_BYTES = 4 * scripts.LONGEST_SCRIPT


@cache
def built_in() -> dict[str, Script]:
    return {name: scripts.read(data.text(f"scenarios/{name}.toml")) for name in BUILT_IN}


def on_offer() -> dict[str, Script]:
    return built_in() | {own.name: scripts.read(own.text) for own in OwnScenario.objects.order_by("name")}


def named(name: str) -> Script:
    offered = on_offer()
    if name not in offered:
        raise Refused(f'There is no scenario "{name[:80]}". Choose from {", ".join(offered)}.')
    return offered[name]


def named_or_at(name_or_path: str) -> Script:
    """For the command line alone, since it reads this machine's files."""
    path = Path(name_or_path)
    if scripts.NAME.fullmatch(name_or_path) and (name_or_path in on_offer() or not path.is_file()):
        return named(name_or_path)
    try:
        with path.open("rb") as stream:
            return scripts.read(text_of(name_or_path, stream))
    except OSError as error:
        raise FileRefused(f"{path}: cannot be read: {error.strerror}") from error
    except Invalid as invalid:
        raise FileRefused("\n".join(f"{path}: {problem}" for problem in invalid.problems)) from invalid


def text_of(name: str, stream: IO[bytes]) -> str:
    """As an editor saved it: in Unicode of any kind, or in Windows' own encoding."""
    content = stream.read(LARGEST_FILE_BYTES + 1)
    if len(content) > LARGEST_FILE_BYTES:
        raise FileRefused(f"{name}: larger than the limit of {LARGEST_FILE_BYTES:,} bytes")
    marked = [encoding for mark, encoding in BYTE_ORDER_MARKS if content.startswith(mark)]
    for encoding in marked[:1] or ["utf-8-sig", "cp1252"]:
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text
    raise FileRefused(f"{name}: not plain text; save it as UTF-8")


@transaction.atomic
def save(text: str, *, at: datetime, by: User | None) -> Script:
    """Adds a scenario, or replaces the teacher's own of that name. Runs keep the text that they began with."""
    acting.check_operator(by)
    script = scripts.read(text)
    name = script.heading.name
    if name in BUILT_IN:
        raise Invalid([Problem("scenario, name", f'"{name}" comes with nemweb. Give your copy another name.')])
    if OwnScenario.objects.exclude(name=name).count() >= MOST_OWN:
        raise Refused(f"There are {MOST_OWN} scenarios of your own, which is the limit. Remove one first.")
    OwnScenario.objects.update_or_create(name=name, defaults={"text": text})
    audit.record("scenario.saved", name, at=at, by=by)
    return script


@transaction.atomic
def remove(name: str, *, at: datetime, by: User | None) -> None:
    acting.check_operator(by)
    if not OwnScenario.objects.filter(name=named(name).heading.name).delete()[0]:
        raise Refused(f'"{name}" comes with nemweb, and cannot be removed.')
    audit.record("scenario.removed", name, at=at, by=by)
