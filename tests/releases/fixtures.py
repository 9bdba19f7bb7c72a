"""The databases of past releases. Each is a backup, beside a manifest of what it held."""

import gzip
import json
from pathlib import Path

from apps.operations.upkeep import checksums

KEPT = Path(__file__).parent / "kept"
MAKE_ONE = "No release's database is kept. Make one with: python -m tests.releases.make"
DIGEST_BYTES = 6


def kept():
    return sorted(KEPT.glob("*.zip"))


def manifest_path(backup):
    return backup.with_suffix(".json.gz")


def manifest_of(backup):
    return json.loads(gzip.decompress(manifest_path(backup).read_bytes()))


def digests(model, fields):
    """One for each row, over the fields that it had then, so that later fields and rows make no difference."""
    return sorted(digest[:DIGEST_BYTES].hex() for digest in checksums.row_digests(model, fields))
