"""Small files that ask for a great deal."""

import io
import struct
import zipfile

from tests.fuzz.parsers import BANK, workbook
from tests.nemde.cases import zipped

SHEET = "xl/worksheets/sheet1.xml"
ENTITIES = "".join(f'<!ENTITY e{level} "{f"&e{level - 1};" * 10}">' for level in range(1, 12))
DOCTYPE = f'<!DOCTYPE a [<!ENTITY e0 "aaaaaaaaaa">{ENTITIES}]>'.encode()


def declaring(size_bytes, actual=b"a"):
    """A zip whose directory gives its one member this size."""
    content = bytearray(zipped({"file.csv": actual}))
    struct.pack_into("<I", content, content.rindex(b"PK\x01\x02") + 24, size_bytes)
    return bytes(content)


def listing(members):
    """A zip that lists one member so many times."""
    content = zipped({"a": ""})
    start, end = content.index(b"PK\x01\x02"), content.index(b"PK\x05\x06")
    directory = content[start:end] * members
    return content[:start] + directory + struct.pack("<4s4H2IH", b"PK\x05\x06", 0, 0, 1, 1, len(directory), start, 0)


def nested(depth):
    return zipped({"inner.zip": nested(depth - 1)}) if depth else b"text"


def workbook_with(part, old, new):
    with zipfile.ZipFile(io.BytesIO(workbook(BANK))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert old in parts[part]
    return zipped(parts | {part: parts[part].replace(old, new, 1)})


def sheet_with(rows):
    return workbook_with(SHEET, b"</sheetData>", rows + b"</sheetData>")
