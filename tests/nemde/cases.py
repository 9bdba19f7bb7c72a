"""The small made-up case, and ways to change and pack it."""

import io
import zipfile
from pathlib import Path

from apps.core.files import UserFile
from apps.dispatch.nemde.case import read_case

SMALL_CASE = Path(__file__).with_name("small_case.xml")
TEXT = SMALL_CASE.read_text()


def read(content):
    return read_case(UserFile("case.xml", content.encode() if isinstance(content, str) else content))


def zipped(members, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()
