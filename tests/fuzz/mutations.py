"""Small changes to a valid file: a word for an awkward one, a line dropped or doubled, a byte flipped, an early end."""

import io
import re
import zipfile
from contextlib import suppress

from hypothesis import strategies as st

from tests.nemde.cases import zipped

WORD = re.compile(rb"\d{4}[-/]\d\d[-/]\d\d(?:[ T][\d:.+]+)?|-?[\w.+]+")
VALUE = re.compile(rb'(?<==")[^"]*|(?<=>)[^<\s][^<]*|(?<=[:=] )[^\n,]+|(?<=":)(?:"[^"]*"|[^,{}\[\]"]+|\[[^\[\]]*\])')
NUMBERS = ["0", "-1", "0.5", "1e-320", "1e308", "-1e308", "1e999", "1e-999999999", "1e999999999", "nan", "sNaN", "inf"]
NUMBERS += ["2147483648", "999999999999", "9" * 30, "9" * 5000, "²", "٣", "1_0", "0x10"]
DATES = ["0001-01-01", "9999-12-31", "0001-01-01T00:00:00+23:59", "9999-12-31T23:59:59-23:59", "2999/12/31 23:59:59"]
DATES += ["00010101", "99991231", "99991231235959", "2025-02-30", "24:00", "1 Jan 2025 10:00 +9999", "10:00:00"]
TEXTS = ["", " ", "\0", "\\u0000", "\\ud800", "ß", "İ", "\U0001f4a5", "x" * 300, '"', "'", ",", "\n", "(", "&#0;", "%s"]
SHAPES = [
    "null",
    "true",
    "[]",
    "{}",
    "[[]]",
    "[null]",
    '{"a":1}',
    '""',
    *(f'"{text}"' for text in DATES + NUMBERS[:12]),
]
AWKWARD = [word.encode() for word in NUMBERS * 2 + DATES + TEXTS + SHAPES]


def swap_word(content, random):
    pattern = VALUE if random.random() < 0.6 and VALUE.search(content) else WORD
    words = list(pattern.finditer(content))
    if not words:
        return content
    old = random.choice(words)
    new = random.choice(AWKWARD) if random.random() < 0.8 else random.choice(words)[0]
    return content[: old.start()] + new + content[old.end() :]


def move_line(content, random):
    lines = content.splitlines(keepends=True) or [b""]
    line = lines.pop(random.randrange(len(lines)))
    for _ in range(random.randrange(3)):
        lines.insert(random.randint(0, len(lines)), line)
    return b"".join(lines)


def change_byte(content, random):
    place = random.randint(0, len(content))
    return content[:place] + random.randbytes(random.randrange(2)) + content[place + 1 :]


def cut_short(content, random):
    return content[: random.randint(0, len(content))]


def change_member(content, random):
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(content)) as archive:  # an earlier change may have broken it
        members = {name: archive.read(name) for name in archive.namelist()}
        name = random.choice([name for name in members if "theme" not in name and "docProps" not in name])
        return zipped(members | {name: mutated(members[name], random)})
    return content


def change_directory(content, random):
    """A zip describes its members at its end."""
    start = max(content.find(b"PK\x01\x02"), 0)
    place = random.randint(start, len(content))
    return content[:place] + random.choice([b"\0", b"\xff", b"\x01", b"\x08", b"\x40"]) + content[place + 1 :]


FOR_TEXT = [swap_word] * 7 + [move_line, move_line, change_byte, cut_short]
FOR_ZIPS = [change_member] * 4 + [change_directory, change_directory, change_byte, cut_short]


def mutated(content, random):
    for _ in range(random.choice([1, 1, 1, 2, 3])):
        content = random.choice(FOR_ZIPS if content.startswith(b"PK") else FOR_TEXT)(content, random)
    return content


def mutations_of(samples):
    return st.builds(mutated, st.sampled_from(samples), st.randoms(use_true_random=True))
