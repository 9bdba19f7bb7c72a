"""Finds AEMO's real data, which is not part of the project."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


def sample(relative_path):
    """The path of a sample. Without the data a test skips, except in CI, where it fails."""
    folder = Path(os.environ.get("NEMWEB_SAMPLE_DATA", ROOT.parent / "shared" / "data"))
    path = folder / relative_path
    if path.exists():
        return path
    reason = f"{relative_path} is not in {folder}; set NEMWEB_SAMPLE_DATA"
    if os.environ.get("CI") == "true":
        pytest.fail(reason)
    pytest.skip(reason)
