import csv

import pytest


@pytest.mark.parametrize(
    ("query", "duids"),
    [
        ("", ["BAT/1#A", "COAL", "GAS", "WIND"]),
        ("region=NORTH&schedule=scheduled", ["COAL"]),
        ("participant=beta&kind=GENERATOR", ["GAS"]),
        ("search=1%23", ["BAT/1#A"]),
        ("fuel=wind&is_market=true", ["WIND"]),
        ("is_market=false", []),
    ],
)
def test_the_page_and_its_download_filter_alike(market, visit, query, duids):
    assert [row.unit_id for row in visit().get(f"/units/?{query}").context["page"]] == duids
    download = visit().get(f"/api/v1/units/?{query}&format=csv").text
    assert [row["duid"] for row in csv.DictReader(download.splitlines())] == duids


def test_participants_are_found_by_category(companies, visit):
    (found,) = visit().get("/api/v1/participants/?category=bidirectional_provider").json()["results"]
    assert (found["id"], found["categories"], found["units"]) == ("BETA", ["bidirectional_provider", "generator"], 2)


def test_a_duid_with_a_slash_and_a_hash_has_a_page(market, visit):
    assert "/units/BAT/1%23A/" in visit().get("/participants/BETA/").text
    assert "100 MWh" in visit().get("/units/BAT/1%23A/").text


@pytest.mark.parametrize("path", ["/units/", "/participants/", "/api/v1/units/", "/api/v1/participants/"])
def test_a_register_takes_no_query_for_each_row(companies, visit, django_assert_num_queries, path):
    client = visit()
    with django_assert_num_queries(100, exact=False) as one_row:
        client.get(f"{path}?search={'COAL' if 'units' in path else 'BETA'}")
    with django_assert_num_queries(len(one_row)):
        client.get(path)
