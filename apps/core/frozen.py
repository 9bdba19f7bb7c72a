"""The base of every value that passes into or out of a rule."""

import msgspec


class Frozen(msgspec.Struct, frozen=True, omit_defaults=True):
    """An immutable typed record that turns into JSON and back.

    Stored records must open in every later release, so a new field needs a default and none is renamed.
    """
