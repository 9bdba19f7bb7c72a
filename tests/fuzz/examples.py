"""Examples for an operation of the OpenAPI description: one with real ids, and copies with one value spoilt."""

import copy

from tests.fuzz.values import ANY_TEXT, AWKWARD, KNOWN, known

KINDS = {"date-time": "instant", "date": "day", "binary": "file", "integer": "whole", "number": "number"}
FILE = "a file"
PRICES = [-100, 0, 20, 40, 100, 200, 300, 1000, 5000, 10000]
WHOLE_VALUES = {"prices": PRICES, "band_mw": [0, 0, 0, 0, 200, 0, 0, 0, 0, 0], "last": 288, "preview": False}


class Example:
    """`values` has the request's `path`, `query`, `header` and `body`. `places` gives each value's schema."""

    def __init__(self, definition, components, random):
        self.components, self.random, self.places = components, random, {}
        self.values = {"path": {}, "query": {}, "header": {}}
        for parameter in definition.get("parameters", []):
            place = (parameter["in"], parameter["name"])
            value = self._value(parameter["schema"], place)
            if parameter.get("required") or parameter["in"] == "header":
                self.values[parameter["in"]][parameter["name"]] = value
        bodies = definition.get("requestBody", {}).get("content", {})
        self.is_form = "application/json" not in bodies and "multipart/form-data" in bodies
        if body := bodies.get("application/json") or bodies.get("multipart/form-data"):
            self.values["body"] = self._value(body["schema"], ("body",))

    def mend(self, sources):
        """Draws again each value that a refusal names, or leaves it out."""
        named = [place for place in self.places if ".".join(map(str, place[1:])) in sources and place[1:]]
        for place in named or [place for place in self.places if place[0] == "path"]:
            value = self._value(self.places[place], place)
            self.values = replaced(self.values, place, value, drop=place[0] == "body" and self.random.random() < 0.4)

    def spoilings(self):
        """Each place, with each value that is awkward there."""
        for place, schema in list(self.places.items()):
            kind = kind_of(schema)
            if place[0] == "query" and kind == "text":
                values = ANY_TEXT
            else:
                values = [FILE] * 12 if kind == "file" else AWKWARD[kind]
            if place[0] == "body":
                yield from ((place, value) for value in values)
            elif place[0] != "header" and place[1] not in ("format", "page", "page_size"):
                yield from ((place, str(value)) for value in values if value != "\ud800" and kind != "shape")

    def _value(self, schema, place):
        schema = self.places[place] = self._resolved(schema)
        name, kind = next(str(part) for part in reversed(place) if not isinstance(part, int)), kind_of(schema)
        if "enum" in schema:
            return self.random.choice(schema["enum"][:1] + schema["enum"] or [None])
        if schema.get("type") == "array":
            items = [self._value(schema.get("items", {}), (*place, 0))]
            return WHOLE_VALUES.get(name, items)
        if "properties" in schema:
            return {key: self._value(inner, (*place, key)) for key, inner in schema["properties"].items()}
        if isinstance(inner := schema.get("additionalProperties"), dict):
            key = {"fcas_mw": "RAISE6SEC", "members": "GAS"}.get(name, KNOWN["region"][0])
            return {key: self._value(inner, (*place, key))}
        if schema.get("type") == "boolean":
            return WHOLE_VALUES.get(name, self.random.random() < 0.8)
        return FILE if kind == "file" else WHOLE_VALUES.get(name) or known(name, kind, self.random)

    def _resolved(self, schema):
        if "$ref" in schema:
            return self._resolved(self.components[schema["$ref"].rpartition("/")[2]])
        choices = schema.get("allOf") or schema.get("oneOf")
        return self._resolved(choices[0]) if choices else schema


def kind_of(schema):
    if "enum" in schema or schema.get("type") in ("array", "object", "boolean"):
        return "shape"
    return KINDS.get(schema.get("format")) or KINDS.get(schema.get("type"), "text")


def replaced(values, place, value, *, drop=False):
    """A copy with one value changed. If what held the value has been left out, the copy is the same."""
    holder = changed = copy.deepcopy(values)
    try:
        for part in place[:-1]:
            holder = holder[part]
        holder[place[-1]] = value
        if drop:
            del holder[place[-1]]
    except LookupError:
        pass
    return changed
