"""Which of a day's bids a reader wants."""

from datetime import date

from apps.bulletin.rules.bids.records import Offered, Owned
from apps.core.frozen import Frozen
from apps.core.products import Service


class Choice(Frozen, frozen=True):
    """A blank is any. Names match in any letter case."""

    day: date
    region: str = ""
    fuel: str = ""
    participant: str = ""
    unit: str = ""
    service: str = ""
    side: str = ""

    @property
    def services(self) -> list[str]:
        return [self.service] if self.service else [service.value for service in Service]

    def holds(self, row: Owned) -> bool:
        if self.side and isinstance(row, Offered) and row.side != self.side:
            return False
        return (
            _matches(self.unit, row.unit)
            and _matches(self.region, row.region)
            and _matches(self.fuel, row.fuel)
            and _matches(self.participant, row.participant)
        )


def _matches(wanted: str, name: str) -> bool:
    return not wanted or wanted.casefold() == name.casefold()
