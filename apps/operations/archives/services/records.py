"""Keeps what was read, merged with what is held."""

from apps.operations.archives.models import ImportedMarket, Outcome, Record
from apps.operations.archives.rules.records import Content, Key, pack, unpack


def keep(key: Key, content: Content) -> bool:
    """Whether this changed anything. If so, the market needs building again."""
    topic, day, subject = key
    record = Record.objects.filter(topic=topic, day=day, subject=subject).first()
    held = unpack(record.packed) if record else {}
    if record and held | content == held:
        return False
    record = record or Record(topic=topic, day=day, subject=subject)
    record.packed, record.outcome = pack(held | content), Outcome.NEW
    record.save()
    ImportedMarket.objects.filter(needs_building=False).update(needs_building=True)
    return True
