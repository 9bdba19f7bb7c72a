"""No page gives a server error for an awkward value in its address, its query or any field of its forms."""

import re
from random import Random
from urllib.parse import parse_qsl, quote, urljoin, urlsplit

import pytest
from django.test import Client
from lxml import html

from apps.core.models import User
from tests.fuzz.effort import IS_LONG, SEED
from tests.fuzz.values import ANY_TEXT, AWKWARD, KNOWN, file_for, known
from tests.site.roles import admitted_to
from tests.site.routes import EXAMPLES, is_api, routes

ROLES = ("beta-admin", "operator", "grid", "expert")
KINDS = {"datetime-local": "instant", "date": "day", "number": "number", "file": "file"}
TYPED = {
    "text": ["x" * 201, "x" * 5000, "9" * 30, "²"],
    "number": ["-1", "0", "1e-300", "9" * 30, "1e308"],
    "instant": ["9999-12-31T23:55", "0001-01-01T00:00", "2200-12-31T23:55"],
    "day": AWKWARD["day"][:2],
    "file": [None] * 10,
}
COMMON_NAMES = ("page", "day", "at", "region", "participant", "unit", "duid", "run", "week", "version", "since", "q")
pytestmark = pytest.mark.once("postgresql")


class Visitor:
    """Opens one page, and sends its forms."""

    def __init__(self, client, trial, tried, random):
        self.client, self.trial, self.tried, self.random = client, trial, tried, random

    def send(self, method, path, fields):
        cookies = {name: cookie.value for name, cookie in self.client.cookies.items()}
        with self.trial((method, path[:100], _brief(fields)), writes=method == "POST"):
            response = self.client.post(path, fields) if method == "POST" else self.client.get(path, fields)
            self.client.cookies.clear()
            self.client.cookies.load(cookies)
            assert response.status_code < 500
            return response
        return None

    def try_route(self, route):
        path = address(route)
        response = self.send("GET", path, {})
        if "<" in route:
            for wrong in self.some([("9" * 30, "x" * 300, "2199-12-31"), ("0", "²", "1900-01-01")]):
                self.send("POST" if response and response.status_code == 405 else "GET", address(route, *wrong), {})
        if response and response.status_code == 405:
            self.send("POST", path, {})
        elif response and response.status_code == 200 and "html" in response["Content-Type"]:
            page = html.fromstring(response.getvalue())
            self.try_query(path, page)
            for form in page.forms:
                self.try_form(urlsplit(urljoin(path, form.action or path)).path, form)

    def try_query(self, path, page):
        """Every name that its own links use, and the common ones, all at once."""
        links = [urlsplit(urljoin(path, link)) for link in page.xpath("//a/@href")]
        names = {name for link in links if link.path == path for name, _ in parse_qsl(link.query)}
        for value in self.some(ANY_TEXT[1:6]):
            self.send("GET", path, dict.fromkeys([*names, *COMMON_NAMES], value))

    def try_form(self, path, form):
        inputs = {each.name: each for each in form.inputs if each.name and each.name != "csrfmiddlewaretoken"}
        key = (form.method, re.sub(r"\d+", "", path), *inputs)
        if key in self.tried or "sign-out" in path:
            return
        self.tried.add(key)
        buttons = {button.get("name"): button.get("value", "") for button in form.xpath(".//button[@name]")}
        alike = {re.sub(r"\d+", "", name): name for name in reversed(inputs)}.values()
        spoilings = [(name, value) for name in alike for value in awkward_for(inputs[name])]
        for name, value in [("confirm", "yes"), *self.some(spoilings)]:
            fields = {name: self.filled(each, path) for name, each in inputs.items()} | buttons
            spoilt = file_for(path, self.random) if value is None else value
            self.send(form.method, path, fields | {name: spoilt})

    def filled(self, field, path):
        if field.tag == "select":
            options = [option for option in field.value_options if option]
            return next((each for each in KNOWN.get(field.name, ()) if each in options), (options or [""])[0])
        if kind_of(field) == "file":
            return file_for(path)
        given = field.get("value", "on") if field.get("type") in ("checkbox", "radio") else field.value
        if (given := (given or "").strip()) or (field.get("type") == "hidden"):
            return given
        is_wanted = field.get("required") is not None or field.tag == "textarea"
        return known(field.name, kind_of(field), self.random) if is_wanted else ""

    def some(self, choices):
        return choices if IS_LONG else self.random.sample(choices, min(len(choices), 1))


def kind_of(field):
    return KINDS.get(field.get("type"), "text")


def awkward_for(field):
    is_chosen = field.tag == "select" or field.get("type") in ("hidden", "radio", "checkbox")
    return ["9" * 30, "²"][: 1 + (field.get("type") == "hidden")] if is_chosen else TYPED[kind_of(field)]


def address(route, number="1", text=None, day=EXAMPLES["day"]):
    def value(found):
        if found[1] in ("str", "path"):
            return quote(text or KNOWN.get(found[2], ["SOUTH"])[found[2] == "key"])
        return {"int": number, "day": day, "interval": day.replace("-", "") + "1005"}.get(found[1], EXAMPLES[found[1]])

    return "/" + re.sub(r"<(\w+):(\w+)>", value, route)


def _brief(fields):
    return {name: str(value)[:32] for name, value in fields.items() if value not in ("", "WORDS1")}


def test_no_page_gives_a_server_error(busy, trial, faults):
    clients, tried = {role: Client() for role in ROLES}, set()
    for role, client in clients.items():
        client.force_login(User.objects.get(username=role))
    pages = [route for route, view in routes() if not is_api(view) and "sign-out" not in route]
    for route in pages if IS_LONG else Random(SEED).sample(pages, len(pages) // 12):
        role = next(role for role in ROLES if role in admitted_to(route))
        with faults.noted(route):
            Visitor(clients[role], trial, tried, Random(f"{SEED} {route}")).try_route(route)
    print(f"Pages: {len(pages)}. Forms: {len(tried)}. Requests: {faults.trials:,}.")
    faults.check()
    assert tried
