"""Interval data: a channel (200), its days (300), and their quality by range (400)."""

import re
from itertools import pairwise

from apps.metering.rules.reading.records import Record
from apps.metering.rules.readings import (
    ENERGY_UNITS,
    FLOW_OF_SUFFIX,
    MINUTES_PER_DAY,
    Channel,
    Event,
    Flow,
    Readings,
    suffixes_in,
)

MINUTES = re.compile(r"0?5|15|30")
ANY_FLAG = re.compile(r"[A-Za-z]\d*")
POSITION = re.compile(r"\d{1,3}")
CONFIGURATION = re.compile(r"([A-Z0-9]{2}){1,120}")
REACTIVE_SUFFIXES = "QK"
VARIES = "V"
FIRST_VALUE = 2
LONGEST_DESCRIPTION = 240


def channel_of(record: Record) -> Channel:
    nmi, suffix = record.nmi_and_suffix()
    unit, minutes = record.unit(7), int(record.code(8, MINUTES, "interval length", "5, 15 or 30"))
    flow = FLOW_OF_SUFFIX.get(suffix[0], Flow.NOT_SETTLED)
    if flow != Flow.NOT_SETTLED and unit.upper() not in ENERGY_UNITS:
        raise record.refusal(f"channel {suffix} holds energy, so its unit should be Wh, kWh or MWh, not {unit}")
    if flow == Flow.NOT_SETTLED and suffix[0] not in REACTIVE_SUFFIXES:
        record.warn("unknown channels", f"channel {suffix} is kept but not settled: only suffixes E and B are")
    configuration = record.text(2).upper()
    if not CONFIGURATION.fullmatch(configuration) or suffix not in suffixes_in(configuration):
        record.warn("configurations", f"the NMI configuration is {record.quoted(2)}, which leaves out {suffix}")
        configuration = suffix
    return Channel(nmi, suffix, unit, flow, minutes, configuration)


def readings_of(channel: Channel, record: Record, ranges: list[Record]) -> Readings:
    """A 300 record, with the 400 records that follow it."""
    day, count = record.day(1, "date"), MINUTES_PER_DAY // channel.minutes
    flag_at = FIRST_VALUE + count
    if not record.text(flag_at)[:1].isalpha() or record.text(flag_at - 1)[:1].isalpha():
        _check_count(record, count, channel.minutes)
    counts = record.counts(FIRST_VALUE, flag_at, channel.unit)
    if channel.flow != Flow.NOT_SETTLED and counts.min() < 0:
        position = int(counts.argmin()) + 1
        raise record.refusal(f"value {position} is negative; energy that flows the other way has its own channel")
    if len(record.cells) == flag_at + 4:
        record.warn("missing fields", "the record's last field, its load time, is left off")
    events = _events(record, flag_at, ranges, count)
    for event in events:
        if event.method[0] == "N" and counts[event.first - 1 : event.last].any():
            record.warn(
                "null data", f"intervals {event.first} to {event.last} are flagged N, so their values go unused"
            )
    return Readings(channel, day, counts, events, record.update_time(flag_at + 3), record.place)


def is_cut_short(record: Record) -> bool:
    """Whether a 300 record stops before its quality flag."""
    return not any(cell.strip()[:1].isalpha() for cell in record.cells)


def _check_count(record: Record, count: int, minutes: int) -> None:
    cells = [cell.strip() for cell in record.cells[FIRST_VALUE:]]
    found = next((index for index, cell in enumerate(cells) if ANY_FLAG.fullmatch(cell)), None)
    if found is None:
        raise record.refusal(f"no quality flag follows the values; there should be {count} values and then a flag")
    if found != count:
        raise record.refusal(f"it has {found} values, but {minutes}-minute intervals need {count}")


def _events(record: Record, flag_at: int, ranges: list[Record], count: int) -> tuple[Event, ...]:
    """They cover the day once. Where the day has a flag of its own, that fills what the ranges leave."""
    whole = None if record.text(flag_at).upper() == VARIES else _event(record, flag_at, 1, count)
    stated = sorted(((_range(each, count), each) for each in ranges), key=lambda pair: pair[0])
    for (before, _), (after, source) in pairwise(stated):
        if after.first <= before.last:
            raise source.refusal(f"interval {after.first} already has a quality, from another 400 record")
    events = [event for event, _ in stated]
    ends, starts = [0, *(event.last for event in events)], [*(event.first for event in events), count + 1]
    for end, start in zip(ends, starts, strict=True):
        if start > end + 1:
            if whole is None:
                raise record.refusal(f"the flag is V, but no 400 record covers intervals {end + 1} to {start - 1}")
            events.append(whole._replace(first=end + 1, last=start - 1))
    return tuple(sorted(events))


def _range(record: Record, count: int) -> Event:
    first = int(record.code(1, POSITION, "first interval", f"1 to {count}"))
    last = int(record.code(2, POSITION, "last interval", f"1 to {count}"))
    if not 1 <= first <= last <= count:
        raise record.refusal(f"intervals {first} to {last} are not a range within 1 to {count}")
    return _event(record, 3, first, last)


def _event(record: Record, flag_at: int, first: int, last: int) -> Event:
    reason, description = (record.text(flag_at + offset)[:LONGEST_DESCRIPTION] for offset in (1, 2))
    return Event(first, last, record.method(flag_at), reason, description)
