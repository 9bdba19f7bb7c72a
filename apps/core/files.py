"""Reads the files that users supply, plain or zipped, without trusting their size or their contents."""

import codecs
import io
import re
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from lxml import etree

from apps.core import zips
from apps.core.errors import Refused

MEGABYTE = 1_000_000
WORKBOOK_PARTS = 500
MOST_XML_NODES = 2_000_000  # each takes a few hundred bytes of memory, however short it is
ZIP_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError, OverflowError)
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (b"<\x00", "utf-16-le"),
    (b"\x00<", "utf-16-be"),
)
DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)["']""")


class FileRefused(Refused):
    """A file cannot be used. The message names the file, the place in it and the cause."""


class Limits(NamedTuple):
    """`file_bytes` is for one plain or unzipped file, `total_bytes` for all that one zip unpacks to."""

    file_bytes: int
    total_bytes: int
    members: int


class UserFile(NamedTuple):
    """`name` is for messages: a member of a zip is called "outer.zip/member"."""

    name: str
    content: bytes


def read_path(path: Path, limits: Limits) -> Iterator[UserFile]:
    """The file itself, or each file in it if it is a zip."""
    try:
        with path.open("rb") as stream:
            yield from read_stream(str(path), stream, limits)
    except OSError as error:
        raise FileRefused(f"{path}: cannot be read: {error.strerror or error}") from error


def read_stream(name: str, stream: IO[bytes], limits: Limits) -> Iterator[UserFile]:
    """As `read_path`, for an open file such as an upload. One member is in memory at a time."""
    if not stream.seekable():
        stream = io.BytesIO(_read_within_limit(name, stream, limits))
    is_zip = stream.read(4) in ZIP_SIGNATURES
    stream.seek(0)
    if is_zip and holds_workbook(name, stream, limits):
        stream.seek(0)
        yield UserFile(name, _read_within_limit(name, stream, limits))
    elif is_zip:
        yield from _unzip(name, stream, limits)
    else:
        yield UserFile(name, _read_within_limit(name, stream, limits))


def is_workbook(content: bytes) -> bool:
    """Of what `read_stream` gives, only an Excel workbook is still a zip."""
    return content.startswith(ZIP_SIGNATURES)


def parse_xml(file: UserFile, skipping: Mapping[bytes, bytes] | None = None) -> etree._Element:
    """The root element. A DOCTYPE is refused unread, so no entity is ever defined, expanded or fetched.

    `skipping` saves time on elements that the caller has no use for: each tag maps to the XML that may stand in
    for it. Their contents then go unchecked, and line numbers no longer match the file's.
    """
    content = _as_utf8(file)
    if not content or content.isspace():
        raise FileRefused(f"{file.name}: the file is empty")
    if (position := _find_markup(content, b"<!DOCTYPE")) >= 0:
        line = content.count(b"\n", 0, position) + 1
        raise FileRefused(f"{file.name}, line {line}: a DOCTYPE is not allowed; remove it")
    if len(content) > 5 * MOST_XML_NODES and content.count(b"<") + content.count(b"=") > MOST_XML_NODES:
        raise FileRefused(f"{file.name}: has more than {MOST_XML_NODES:,} tags and attributes")
    if skipping and _has_only_elements(content):
        content = _without(content, skipping)
    # Past line 65,535, lxml can only tell an element's line from the white space after it.
    parser = etree.XMLParser(
        encoding="utf-8", resolve_entities=False, no_network=True, remove_blank_text=bool(skipping), collect_ids=False
    )
    try:
        return etree.fromstring(content.lstrip(), parser)
    except etree.XMLSyntaxError as error:
        raise FileRefused(f"{file.name}, line {error.lineno}: not XML, or cut short: {error.msg}") from error


def _find_markup(content: bytes, markup: bytes, start: int = 0) -> int:
    """As `find`, but quicker: the character after "<" is rare, and one byte is found far faster than several."""
    first = content.find(markup[1:2], start)
    return first if first < 0 else content.find(markup, max(first - 1, start))


def _has_only_elements(content: bytes) -> bool:
    """With no comment, CDATA or instruction after the XML declaration, every "<" starts a real tag."""
    after_declaration = content.find(b"?>") + 2 if content.startswith(b"<?xml ") else 0
    return _find_markup(content, b"<!") < 0 and _find_markup(content, b"<?", after_declaration) < 0


def _without(content: bytes, stand_ins: Mapping[bytes, bytes]) -> bytes:
    """Swap whole elements for their stand-ins, in one pass. From a nested or unclosed one on, all is kept."""
    start_tag = re.compile(rb"<(%s)(?:\s[^<>]*+)?(?<!/)>" % b"|".join(map(re.escape, stand_ins)))
    view = memoryview(content)
    pieces: list[bytes | memoryview] = []
    position = 0
    while found := start_tag.search(content, position):
        end_tag = b"</%s>" % found[1]
        end = content.find(found[1], found.end()) - len(b"</")
        if end < 0 or not content.startswith(end_tag, end):
            break
        pieces += [view[position : found.start()], stand_ins[found[1]]]
        position = end + len(end_tag)
    return b"".join([*pieces, view[position:]])


def _as_utf8(file: UserFile) -> bytes:
    """Follow a byte-order mark first and the XML declaration second, as editors leave the latter stale."""
    if file.content.startswith(codecs.BOM_UTF8):
        return file.content.removeprefix(codecs.BOM_UTF8)
    encoding = next((name for mark, name in BYTE_ORDER_MARKS if file.content.startswith(mark)), None)
    if encoding is None:
        declared = DECLARED_ENCODING.match(file.content[:200])
        encoding = declared[1].decode().lower() if declared else "utf-8"
        if encoding.startswith("utf"):
            return file.content
    try:
        return file.content.decode(encoding).encode()
    except (UnicodeError, LookupError) as error:
        raise FileRefused(f"{file.name}: cannot be read as {encoding}: {error}") from error


def _read_within_limit(name: str, stream: IO[bytes], limits: Limits) -> bytes:
    content = stream.read(limits.file_bytes + 1)
    if len(content) > limits.file_bytes:
        raise FileRefused(f"{name}: larger than the limit of {_size(limits.file_bytes)}")
    return content


def open_zip(name: str, stream: IO[bytes]) -> zipfile.ZipFile:
    """Raises one of `ZIP_ERRORS` if it is damaged."""
    if zips.lists_too_many(stream):
        raise FileRefused(f"{name}: its list of files is larger than {_size(zips.LARGEST_DIRECTORY_BYTES)}")
    return zipfile.ZipFile(stream)


def holds_workbook(name: str, stream: IO[bytes], limits: Limits) -> bool:
    """A workbook is read whole, so all that it unpacks to must be within the limit of one file."""
    try:
        with open_zip(name, stream) as archive:
            members = archive.infolist()
    except ZIP_ERRORS:
        return False
    if not any(member.filename == "xl/workbook.xml" for member in members):
        return False
    check_members(name, members, Limits(limits.file_bytes, limits.file_bytes, WORKBOOK_PARTS))
    return True


def _unzip(name: str, stream: IO[bytes], limits: Limits) -> Iterator[UserFile]:
    try:
        with open_zip(name, stream) as archive:
            members = sorted(filter(is_data, archive.infolist()), key=lambda member: member.filename)
            check_members(name, members, limits)
            for member in members:
                with archive.open(member) as opened:
                    content = opened.read(member.file_size + 1)
                if content.startswith(ZIP_SIGNATURES):
                    raise FileRefused(f"{name}/{member.filename}: a zip inside a zip; unpack the outer one")
                yield UserFile(f"{name}/{member.filename}", content)
    except ZIP_ERRORS as error:
        raise FileRefused(f"{name}: the zip is damaged or cut short: {error}") from error


def is_data(member: zipfile.ZipInfo) -> bool:
    """False for folders, and for the hidden files that macOS adds to a zip."""
    return not member.filename.endswith("/") and not PurePosixPath(member.filename).name.startswith(".")


def check_members(name: str, members: list[zipfile.ZipInfo], limits: Limits) -> None:
    """The sizes that a zip declares can be relied on, because no more than that is ever unpacked."""
    if not members:
        raise FileRefused(f"{name}: the zip holds no files")
    if len(members) > limits.members:
        raise FileRefused(f"{name}: holds {len(members):,} files; the limit is {limits.members:,}")
    for member in members:
        place = f"{name}/{member.filename}"
        if member.flag_bits & 1:
            raise FileRefused(f"{place}: protected by a password")
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # Python unpacks the other methods with no bound on memory.
            raise FileRefused(f"{place}: unusual compression; zip it again with the standard method, deflate")
        if member.file_size > limits.file_bytes:
            raise FileRefused(f"{place}: unpacks to more than the limit of {_size(limits.file_bytes)}")
    if sum(member.file_size for member in members) > limits.total_bytes:
        raise FileRefused(f"{name}: unpacks to more than the limit of {_size(limits.total_bytes)} in all")


def _size(size_bytes: int) -> str:
    return f"{size_bytes / MEGABYTE:,g} MB"
