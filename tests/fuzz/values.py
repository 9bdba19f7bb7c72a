"""Values for a field: ones that the busy market knows, and awkward ones."""

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.fuzz import parsers
from tests.fuzz.mutations import mutated

NAMES = {
    ("region", "exporter", "from_region", "sharing_region", "changed_region"): ["SOUTH", "NORTH"],
    ("importer", "to_region"): ["NORTH", "SOUTH"],
    ("participant", "participant_id", "from_participant", "debited", "retailer_id"): ["BETA", "ALPHA"],
    ("to_participant", "credited", "assigned_to"): ["ALPHA", "BETA"],
    ("duid", "unit", "subject"): ["GAS", "COAL"],
    ("interconnector", "line_id", "equipment"): ["LINE"],
    ("connection_point", "point_id"): ["CP-GAS"],
    ("nmi",): ["GAS0000001"],
    ("provider",): ["Bank", "GRID"],
    ("username", "user"): ["beta", "newcomer"],
    ("expert",): ["expert"],
    ("password", "old_password"): ["a test password"],
    ("service",): ["ENERGY"],
    ("key",): ["202501021005", "SOUTH", "GAS", "LINE", "BETA", "price_cap"],
    ("year",): ["2025-26", "2024-25"],
    ("quarter",): ["2025Q2"],
    ("product",): ["NORTH-SOUTH-2025Q1"],
    ("equation",): ["unit(GAS) <= 100"],
    ("email",): ["someone@example.com"],
    ("at", "since", "until", "interval_end"): ["2025-01-02T10:05"],
    ("day", "trading_date"): ["2025-01-02", "2025-01-04"],
    ("week", "week_start_date"): ["2024-12-29"],
    ("X-initiatingParticipantID",): ["BETA"],
    ("X-market",): ["NEM"],
}
KNOWN = {name: values for names, values in NAMES.items() for name in names}
STARTS = ["2025-01-02T11:00:00", "2025-01-02T10:05:00", "2025-03-02T00:00:00"]
ENDS = ["2025-01-02T18:00:00", "2025-03-09T00:00:00"]
ENDINGS = ("end", "to", "last", "until", "closes", "expir")

AWKWARD = {
    "text": ["a\0b", "x" * 201, "x" * 5000, "9" * 30, "²", "\ud800"],
    "whole": [0, -1, 2**31 - 1, 2**31, 10**30],
    "number": [0, -1, 1e-300, 9e8, 1e17, 1e308, "nan", "inf"],
    "instant": ["0001-01-01T00:00:00", "9999-12-31T23:55:00-23:00", "9999-12-31T23:55:00", "1998-01-01T00:00:00"],
    "day": ["0001-01-01", "9999-12-31", "9999-12-26", "1998-01-04"],
    "shape": [None, [], {"a\0": [1]}, "x"],
}
ANY_TEXT = ["a\0b", "9" * 30, "9" * 5000, "²", "0001-01-01", "9999-12-31", "9999-12-31T23:55"]
FILES = {
    "bank": lambda: parsers.BANK,
    "pasa": lambda: parsers.OFFERS,
    "forecast": lambda: parsers.FORECASTS,
    "meters": lambda: b"nmi,valid_from,connection_point,participant,name\nSHOP000001,2025-01-03,CP-GAS,BETA,Shop\n",
    "metering": lambda: parsers.NEM12.replace(b"SHOP", b"GAS0000001"),
    "explore": parsers.PLAIN.encode,
    "loss": lambda: parsers.LOSSES,
    "network": lambda: parsers.LOSSES,
    "scenario": lambda: parsers.scenarios()[0],
    "": lambda: parsers.bid_files.write("bids", "csv", parsers.every_kind()[:1], parsers.UNITS).content,
}


def known(name, kind, random):
    """A value that stands a fair chance of being accepted."""
    if kind in ("text", "instant", "day") and name in KNOWN:
        return KNOWN[name][0] if random.random() < 0.6 else random.choice(KNOWN[name])
    if kind in ("instant", "day"):
        instant = random.choice(ENDS if any(word in name for word in ENDINGS) else STARTS)
        return instant if kind == "instant" else instant[:10]
    return {"whole": random.choice([1, 1, 2, 30]), "number": random.choice([1, 1, 50])}.get(kind, "WORDS1")


def file_for(path, random=None):
    """A valid file for an address or, with `random`, a changed one with a long name."""
    content = next(make() for word, make in FILES.items() if word in path)
    if random is None:
        return SimpleUploadedFile("upload.csv", content)
    return SimpleUploadedFile(random.choice(["upload.csv", "é" * 250 + ".csv"]), mutated(content, random))
