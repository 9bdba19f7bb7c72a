"""How long history is kept, and how much of the disk a sandbox may take."""

import os


def _number(variable: str, default: int, least: int, most: int, why: str = "") -> int:
    text = os.environ.get(variable, "").strip() or str(default)
    if not text.isdecimal() or not least <= int(text) <= most:
        raise SystemExit(f"{variable} is {text!r}. Give a whole number from {least:,} to {most:,}{why}.")
    return int(text)


LEAST_YEARS, LEAST_SANDBOX_DAYS = 6, 245

KEEP_YEARS = _number("NEMWEB_KEEP_YEARS", 7, LEAST_YEARS, 100, " (NER 3.13.8(d))")
SANDBOX_DAYS = _number("NEMWEB_SANDBOX_DAYS", 245, LEAST_SANDBOX_DAYS, 36_500, ", so that revisions have their data")
SANDBOX_LIMIT_BYTES = _number("NEMWEB_SANDBOX_MB", 8192, 1, 10**9) * 2**20
LEAST_FREE_BYTES = _number("NEMWEB_LEAST_FREE_MB", 512, 0, 10**9) * 2**20
