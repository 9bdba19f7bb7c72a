"""The base of every value that passes into or out of a rule."""

import zlib
from enum import StrEnum
from typing import TypeVar

import msgspec


class Frozen(msgspec.Struct, frozen=True, omit_defaults=True):
    """An immutable typed record that turns into JSON and back.

    Stored records must open in every later release, so a new field needs a default and none is renamed.
    """


class Labelled(StrEnum):
    """Choices whose names for people follow from their values."""

    @property
    def label(self) -> str:
        return self.value.replace("_", " ").capitalize()


RecordT = TypeVar("RecordT", bound=Frozen)


def pack(record: Frozen) -> bytes:
    """A record as compressed JSON. Every float comes back exactly."""
    return zlib.compress(msgspec.json.encode(record), level=3)


def unpack(packed: bytes | memoryview, record_type: type[RecordT]) -> RecordT:
    return msgspec.json.decode(zlib.decompress(packed), type=record_type)
