"""Adds a delivery's channel days as versions, and decides which is in use."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from apps.core import bulk, locks, market_time
from apps.metering.models import ChannelDay, DayStamp, Delivery
from apps.metering.rules.reading.records import Warnings
from apps.metering.rules.readings import supersedes

Row = dict[str, Any]
Key = tuple[str, str, date]


def store(delivery: Delivery, batches: Iterable[list[Row]], warnings: Warnings) -> None:
    """Counts each outcome on `delivery`. The caller holds the transaction."""
    locks.hold_until_commit("meter-data")
    changed_days: set[date] = set()
    for batch in batches:
        changed_days |= _store_batch(delivery, batch, warnings)
    bulk.insert(DayStamp, [{"day": day, "delivery": delivery.pk} for day in sorted(changed_days)], replacing_on=["day"])


def _store_batch(delivery: Delivery, batch: list[Row], warnings: Warnings) -> set[date]:
    current, last_version = _held(batch)
    superseded, kept = [], []
    for row in batch:
        key, held = _key(row), current.get(_key(row))
        if held and _says_nothing_new(row, held):
            delivery.unchanged += 1
            continue
        wins = held is None or supersedes(row["updated_at"], held["updated_at"])
        if row["updated_at"] is None:
            row["updated_at"] = max(delivery.received_at, held["updated_at"]) if held else delivery.received_at
        last_version[key] = last_version.get(key, 0) + 1
        row.update(delivery=delivery.pk, version=last_version[key], is_current=wins, is_outdated=not wins)
        kept.append(row)
        if held is None:
            delivery.added += 1
        elif wins:
            delivery.revised += 1
            held["is_current"] = False
            superseded.append(held)
        else:
            delivery.outdated += 1
            warnings.add("outdated readings", row["place"], _why_outdated(row, held))
        if wins:
            current[key] = row
    ChannelDay.objects.filter(id__in=[held["id"] for held in superseded if "id" in held]).update(is_current=False)
    bulk.insert(ChannelDay, kept)
    return {row["day"] for row in kept if row["is_current"]}


def _key(row: Row) -> Key:
    return row["nmi"], row["suffix"], row["day"]


def _held(batch: list[Row]) -> tuple[dict[Key, Row], dict[Key, int]]:
    rows = ChannelDay.objects.filter(nmi__in={row["nmi"] for row in batch}, day__in={row["day"] for row in batch})
    columns = ("id", "nmi", "suffix", "day", "version", "is_current", "updated_at", "digest")
    held: list[Row] = [dict(row) for row in rows.order_by("version").values(*columns)]
    return {_key(row): row for row in held if row["is_current"]}, {_key(row): row["version"] for row in held}


def _says_nothing_new(row: Row, held: Row) -> bool:
    """The same readings with a later update time are a new version, so that nothing older can displace them."""
    return row["digest"] == held["digest"] and (row["updated_at"] is None or row["updated_at"] <= held["updated_at"])


def _why_outdated(row: Row, held: Row) -> str:
    subject, newer = f"{row['nmi']} {row['suffix']} on {row['day']}", market_time.show(held["updated_at"])
    return f"{subject} is kept but not used: the version in use was updated later, at {newer}"
