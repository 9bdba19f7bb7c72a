"""Takes delivery of a meter file: all of it, or none."""

import hashlib
import pickle
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from itertools import islice
from tempfile import TemporaryFile
from typing import IO, Any

import msgspec
from django.db import IntegrityError, transaction

from apps.core import audit
from apps.core.errors import Conflict
from apps.core.files import FileRefused
from apps.core.models import User
from apps.metering.models import Delivery, Meter
from apps.metering.rules.reading.files import MeterFile
from apps.metering.rules.readings import Readings, pack
from apps.metering.selectors import access
from apps.metering.services.versions import Row, store

BATCH_ROWS = 400
CLOCK_TOLERANCE = timedelta(days=1)


def receive(stream: IO[bytes], name: str, *, at: datetime, by: User | None) -> Delivery:
    """Stores NEM12 or NEM13, plain or zipped. Readings that came before give their first delivery, as `is_repeat`.

    The file is read and checked into a scratch file first, so that the transaction only has to insert.
    """
    file = MeterFile(name, stream)
    with TemporaryFile() as scratch:
        delivery = _stage(file, scratch, at, by)
        if earlier := Delivery.objects.filter(digest=delivery.digest).first():
            earlier.is_repeat = True
            return earlier
        try:
            with transaction.atomic():
                delivery.save()
                store(delivery, _staged(scratch), file.warnings)
                delivery.warnings = file.warnings.listed()
                delivery.save()
                audit.record("meter_data.received", delivery, at=at, by=by, file=delivery.name)
        except IntegrityError as error:
            raise Conflict(f"{name}: another file for these meters arrived meanwhile. Send this again.") from error
    return delivery


def _stage(file: MeterFile, scratch: IO[bytes], at: datetime, by: User | None) -> Delivery:
    digest = hashlib.sha256()
    nmis: set[str] = set()
    days: set[date] = set()
    rows = map(_row, _permitted(file, at, by))
    while batch := list(islice(rows, BATCH_ROWS)):
        pickle.dump(batch, scratch)
        for row in batch:
            digest.update(f"{row['digest']}{row['updated_at']}".encode())
            nmis.add(row["nmi"])
            days.add(row["day"])
    return Delivery(
        name=file.name[-255:],
        digest=digest.hexdigest(),
        received_at=at,
        received_from=by,
        meters=len(nmis),
        first_date=min(days, default=None),
        last_date=max(days, default=None),
    )


def _staged(scratch: IO[bytes]) -> Iterator[list[Row]]:
    size = scratch.tell()
    scratch.seek(0)
    while scratch.tell() < size:
        yield pickle.load(scratch)


def _permitted(file: MeterFile, at: datetime, by: User | None) -> Iterator[Readings]:
    reach, known = access.delivered_by(by), set(Meter.objects.values_list("nmi", flat=True))
    for readings in file:
        nmi = readings.channel.nmi
        if not reach.has_day(nmi, readings.day):
            raise FileRefused(f"{readings.place}: you may not deliver data for {nmi} on {readings.day}")
        if nmi not in known:
            known.add(nmi)
            text = f"{nmi} is not in the register; its readings are kept, and count once it is"
            file.warnings.add("unregistered meters", readings.place, text)
        if readings.updated_at and readings.updated_at > at + CLOCK_TOLERANCE:
            text = "the update time is in the future; a correction will need one that is no earlier"
            file.warnings.add("future update times", readings.place, text)
        yield readings


def _row(readings: Readings) -> Row:
    events = msgspec.json.encode(readings.events)
    identity = msgspec.json.encode([readings.channel._replace(unit=readings.channel.unit.upper()), readings.day])
    row: dict[str, Any] = readings.channel._asdict()
    return row | {
        "flow": readings.channel.flow.value,
        "day": readings.day,
        "updated_at": readings.updated_at,
        "flags": readings.flags,
        "events": events.decode(),
        "total_counts": int(readings.counts.sum()),
        "digest": hashlib.blake2b(identity + events + readings.counts.tobytes(), digest_size=16).hexdigest(),
        "packed_counts": pack(readings.counts),
        "place": readings.place,
    }
