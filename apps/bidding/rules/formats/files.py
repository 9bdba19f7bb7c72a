"""A file of bids in any of its forms. The form is told from the contents, not the name."""

import io
import json
import zipfile
from collections.abc import Sequence
from datetime import datetime
from typing import IO, NamedTuple

from apps.bidding.rules.bids import BidDraft, Cover
from apps.bidding.rules.formats import grid, json_reading, json_writing, vocabulary
from apps.bidding.rules.formats.vocabulary import Units
from apps.bidding.rules.lodgements import Lodgement
from apps.core import files, spreadsheets
from apps.core.errors import Problem, Refused
from apps.core.files import MEGABYTE, Limits, UserFile
from apps.core.json_files import read_json
from apps.core.tables import DateOrder

LIMITS = Limits(file_bytes=32 * MEGABYTE, total_bytes=32 * MEGABYTE, members=1)
BEFORE_JSON = b"\xef\xbb\xbf\xff\xfe\0 \t\r\n"  # byte-order marks and white space, in any Unicode encoding
CONTENT_TYPES = {
    "json": "application/json",
    "zip": "application/zip",
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


class BidFile(NamedTuple):
    name: str
    content_type: str
    content: bytes


def read(name: str, stream: IO[bytes], units: Units, at: datetime, date_order: DateOrder | None = None) -> Lodgement:
    """A file that cannot be read at all gives a lodgement with that one fault."""
    try:
        (file,) = files.read_stream(name, stream, LIMITS)
        if _is_json(file):
            return json_reading.read(read_json(file.content, file.name, allow_nul=True), units, at, name)
        return grid.read(file, units, at, date_order)
    except Refused as refusal:
        return unreadable(refusal, name)


def unreadable(refusal: Refused, filename: str = "") -> Lodgement:
    return Lodgement(Cover(filename=filename), faults=(Problem("", vocabulary.storable(str(refusal)), "3.8.8(c)"),))


def write(stem: str, form: str, drafts: Sequence[BidDraft], units: Units) -> BidFile:
    """`form` is a key of `CONTENT_TYPES`."""
    if form == "csv":
        content = spreadsheets.write_csv(grid.write(drafts)).encode("utf-8-sig")
    elif form == "xlsx":
        content = spreadsheets.write_workbook("Bids", grid.write(drafts))
    else:
        content = json.dumps(json_writing.write(drafts, units), separators=(",", ":")).encode()
    if form == "zip":
        content = _zipped(f"{stem}.json", content)
    return BidFile(f"{stem}.{form}", CONTENT_TYPES[form], content)


def _is_json(file: UserFile) -> bool:
    return file.content.lstrip(BEFORE_JSON).startswith((b"{", b"["))


def _zipped(name: str, content: bytes) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return packed.getvalue()
