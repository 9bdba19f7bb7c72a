import io
import struct
import zipfile

import pytest

from apps.core.files import FileRefused, Limits, read_path, read_stream
from tests.nemde.cases import zipped

LIMITS = Limits(file_bytes=1_000, total_bytes=2_500, members=4)


def files_in(content):
    return list(read_stream("given", io.BytesIO(content), LIMITS))


def test_a_plain_file_at_the_limit_is_read_whole():
    assert files_in(b"x" * 1000) == [("given", b"x" * 1000)]


def test_a_zip_gives_its_files_in_name_order_without_folders_or_hidden_files():
    content = zipped({"day/": "", "day/b": "2", "day/a": "1", "__MACOSX/day/._a": "?"})
    assert files_in(content) == [("given/day/a", b"1"), ("given/day/b", b"2")]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"x" * 1001, "given: larger than the limit of 0.001 MB"),
        (zipped({"bomb": "x" * 1001}), "given/bomb: unpacks to more than the limit"),
        (zipped(dict.fromkeys("abc", "x" * 1000)), "0.0025 MB in all"),
        (zipped(dict.fromkeys("abcde", "x")), "holds 5 files; the limit is 4"),
        (zipped({}), "holds no files"),
        (zipped({"inner.zip": zipped({"a": "x"})}), "a zip inside a zip"),
        (zipped({"a": "x"}, zipfile.ZIP_BZIP2), "unusual compression"),
        (zipped({"a": "x"})[:-30], "damaged or cut short"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_oversized_and_damaged_files_are_refused(content, cause):
    with pytest.raises(FileRefused, match=cause):
        files_in(content)


def test_a_zip_that_understates_its_size_is_refused():
    content = zipped({"bomb": "x" * 100_000}).replace(struct.pack("<I", 100_000), struct.pack("<I", 10))
    with pytest.raises(FileRefused, match="damaged"):
        files_in(content)


@pytest.mark.parametrize("name", ["absent", "."])
def test_a_path_that_is_not_a_file_is_refused(tmp_path, name):
    with pytest.raises(FileRefused, match="cannot be read"):
        list(read_path(tmp_path / name, LIMITS))
