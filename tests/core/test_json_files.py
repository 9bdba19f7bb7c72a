import pytest

from apps.core.errors import Refused
from apps.core.json_files import read_json


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_json_reads_in_any_unicode_encoding(encoding):
    assert read_json('{"reason": "45 °C"}'.encode(encoding), "It") == {"reason": "45 °C"}


def test_brackets_in_text_are_not_nesting():
    assert read_json(b'["\\"' + b"[" * 50 + b'"]', "It") == ['"' + "[" * 50]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"[" * 21 + b"]" * 21, "more than 20 levels"),
        (b'{"a": 1,\n"b": }', "line 2, column 6"),
        (b'["\\ud800"]', "half of a character"),
        (b"[NaN]", "NaN is not a number"),
        (b'["45 \xb0C"]', "byte 5"),
    ],
)
def test_bad_json_is_refused_with_its_cause(content, cause):
    with pytest.raises(Refused, match=cause):
        read_json(content, "It")
