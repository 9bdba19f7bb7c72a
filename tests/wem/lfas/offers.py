from decimal import Decimal

from apps.wem.lfas import jobs, services
from apps.wem.rules.submissions import Band, LfasRange, LfasSubmission
from tests.wem.market import NOW


def bands(*pairs):
    return tuple(Band(Decimal(price), Decimal(mw)) for mw, price in pairs)


def offer(*pairs, first=1, last=48, backup=None):
    """The same (MW, price) bands each way."""
    price = None if backup is None else Decimal(backup)
    return LfasRange(first, last, bands(*pairs), bands(*pairs), price, price)


def submit(facility, *ranges, when=NOW, by=None, **days):
    return services.submit(LfasSubmission(facility, ranges, **days), at=when, by=by)


def run(when):
    while jobs.run_due(when):
        pass
