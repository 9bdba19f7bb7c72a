"""Inputs that once gave a server error, or that a database cannot take."""

import io

import pytest

from apps.core import files
from apps.core.errors import Refused
from apps.core.json_files import read_json
from tests.nemde.cases import zipped


def test_a_zip_member_with_no_name_is_read():
    content = zipped({"Q": "text"}).replace(b"\0Q", b"\0\0")
    assert [file.content for file in files.read_stream("a.zip", io.BytesIO(content), files.Limits(9, 9, 1))] == [
        b"text"
    ]


def test_json_may_hold_a_backslash_before_u0000_but_no_null_character():
    assert read_json(rb'["\\u0000"]', "The file") == ["\\u0000"]
    with pytest.raises(Refused, match=r"null character.*line 2"):
        read_json(b'[\n"\\\\\\u0000"]', "The file")


def test_a_null_character_or_an_impossible_id_never_reaches_the_database(market, visit):
    public = visit()
    for path in ("/units/CO%00AL/", f"/api/v1/notices/{'9' * 30}/"):
        assert public.get(path).status_code == 404
    response = public.get("/api/v1/notices/?q=a%00")
    assert (response.status_code, response.json()["errors"][0]["source"]) == (400, "q")
    response = public.post("/sign-in/", {"username": "a\0", "password": "b"}, format="multipart")
    assert (response.status_code, "null character" in response.text) == (400, True)
