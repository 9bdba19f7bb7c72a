"""No call to our own API gives a server error: neither schemathesis's cases, nor real ids with one value spoilt."""

import json
import re
from collections import Counter
from random import Random
from urllib.parse import quote, urlencode

import pytest
import schemathesis
from django.test import Client
from hypothesis import given
from schemathesis import GenerationMode

from apps.core import accounts
from apps.core.models import User
from tests.fuzz.effort import IS_LONG, SEED, seeded
from tests.fuzz.examples import FILE, Example, replaced
from tests.fuzz.values import file_for
from tests.markets import SET_UP
from tests.site.roles import admitted_to
from tests.site.routes import EXAMPLES, routes

ROLES = ("operator", "beta-admin", "beta", None, "grid", "expert")
MENDINGS, CASES = (6, 3) if IS_LONG else (1, 2)
pytestmark = pytest.mark.once("postgresql")


class Caller:
    """Calls one operation, in this process."""

    def __init__(self, operation, route, clients, trial, random):
        self.operation, self.clients, self.trial, self.random = operation, clients, trial, random
        self.example = Example(operation.definition.raw, operation.schema.raw_schema["components"]["schemas"], random)
        self.times = {name: EXAMPLES[kind] for kind, name in re.findall(r"<(case|interval):(\w+)>", route)}
        admitted = admitted_to(route)
        self.roles = [role for role in ROLES[:4] if role in admitted] or [role for role in ROLES if role in admitted]
        self.role = "beta-admin" if "beta-admin" in admitted and "/operations/" not in operation.path else self.roles[0]

    def try_all(self):
        """Gives the status of the example."""
        status = self.find_an_example()
        self.spoil_the_example()
        self.try_generated_cases(GenerationMode.POSITIVE)
        if IS_LONG and self.operation.body:
            self.try_generated_cases(GenerationMode.NEGATIVE)
        return status

    def call(self, values, role, *, spoil_files=False):
        """The response, unless the server raised."""
        method, client = self.operation.method.upper(), self.clients[role]
        url = f"{self._path(values)}?{urlencode(values['query'], doseq=True)}"
        with self.trial((role, method, url[:200], _brief(values.get("body"))), writes=method != "GET"):
            if self.example.is_form:
                response = client.post(url, self._form(values.get("body"), spoil_files), headers=values["header"])
            else:
                body = json.dumps(values["body"], default=repr) if "body" in values else ""
                response = client.generic(method, url, body, "application/json", headers=values["header"])
            assert response.status_code < 500
            return response
        return None

    def find_an_example(self):
        """Mends what each refusal names. Gives the last status."""
        for _ in range(MENDINGS + 1):
            response = self.call(self.example.values, self.role)
            if response is None or response.status_code < 400:
                break
            errors = response.json().get("errors", []) if "json" in response["Content-Type"] else []
            self.example.mend({error.get("source") for error in errors})
        return response and response.status_code

    def spoil_the_example(self):
        spoilings = list(self.example.spoilings())
        for place, value in spoilings if IS_LONG else self.random.sample(spoilings, min(len(spoilings), 1)):
            self.call(replaced(self.example.values, place, value), self.role, spoil_files=value == FILE)

    def try_generated_cases(self, mode):
        """The address keeps its real ids. Hypothesis's first case is always the emptiest."""
        real, cases = self.example.values, []
        strategy = self.operation.as_strategy(mode, path_parameters=real["path"], headers=real["header"])
        seeded(CASES, self.operation.label)(given(strategy)(lambda case: cases.append(case)))()
        for case in cases if IS_LONG else cases[-1:]:
            body = {"body": case.body} if case.media_type else {}
            self.call(real | {"query": case.query or {}} | body, self.random.choice(self.roles))

    def _path(self, values):
        parts = {name: quote(str(value)) for name, value in values["path"].items()}
        return self.operation.path.format(**parts | self.times)

    def _form(self, body, spoil_files):
        fields = body.items() if isinstance(body, dict) else ()
        file = file_for(self.operation.path, self.random if spoil_files else None)
        return {name: file if value in (FILE, [FILE]) else ascii(value).strip("'") for name, value in fields}


def _brief(body):
    if isinstance(body, dict):
        return {key: _brief(value) for key, value in body.items() if value != "WORDS1"}
    return f"{body[:3]}…{len(body)}" if isinstance(body, str) and len(body) > 40 else body


def shape_of(path):
    return re.sub(r"<.*?>|{.*?}", "*", path.lstrip("/"))


def client_of(username):
    if username is None:
        return Client()
    token = accounts.issue_token(User.objects.get(username=username), **SET_UP)
    return Client(headers={"Authorization": f"Bearer {token}"})


def test_no_operation_gives_a_server_error(busy, trial, faults):
    clients, reached = {role: client_of(role) for role in ROLES}, Counter()
    schema = schemathesis.openapi.from_dict(clients[None].get("/api/schema/?format=json").json())
    by_shape = {shape_of(route): route for route, _ in routes()}
    for operation in (result.ok() for result in schema.get_all_operations()):
        random = Random(f"{SEED} {operation.label}")
        with faults.noted(operation.label):
            reached[Caller(operation, by_shape[shape_of(operation.path)], clients, trial, random).try_all()] += 1
    print(f"Operations by the status of their example: {dict(reached)}. Calls: {faults.trials:,}.")
    faults.check()
    assert sum(reached[status] for status in (200, 201, 204, 409, 422)) > 0.6 * reached.total()
