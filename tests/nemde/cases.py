"""The small made-up case, and ways to change and pack it."""

import io
import re
import zipfile
from pathlib import Path

from django.core.management import call_command

from apps.core.files import UserFile
from apps.dispatch.nemde.case import read_case

SMALL_CASE = Path(__file__).with_name("small_case.xml")
TEXT = SMALL_CASE.read_text()
# As AEMO writes them, with no comment: only then does the reader skip what it does not need.
PLAIN = re.sub("<!--.*-->", "", TEXT)
NO_OUTPUTS = re.sub("(?s)<NemSpdOutputs>.*</NemSpdOutputs>", "", PLAIN)


def read(content, **options):
    return read_case(UserFile("case.xml", content.encode() if isinstance(content, str) else content), **options)


def replay(*arguments, stderr=None):
    output = io.StringIO()
    call_command("replay", *map(str, arguments), stdout=output, stderr=stderr)
    return output.getvalue()


def rows(output):
    return [" ".join(line.split()) for line in output.splitlines()]


def saved(folder, text, name="case.xml"):
    (folder / name).write_text(text)
    return folder / name


def element(tag, *children, **attributes):
    written = "".join(f' {name}="{value}"' for name, value in attributes.items() if value is not None)
    return f"<{tag}{written}>{''.join(children)}</{tag}>"


def adding(text, **parts):
    """The case with XML added at the end of the first element of each name."""
    for tag, xml in parts.items():
        assert f"</{tag}>" in text
        text = text.replace(f"</{tag}>", f"{xml}</{tag}>", 1)
    return text


def zipped(members, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()
