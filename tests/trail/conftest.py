from datetime import timedelta

import pytest
from django.db.models import QuerySet

from apps.core import accounts, audit
from apps.core.models import AuditEntry
from apps.core.trail import services
from tests.markets import NOW, PASSWORD

DAY = timedelta(days=1)


def rows(model=AuditEntry, **filters):
    """Past the model's guards, as the database's keeper has them."""
    return QuerySet(model).filter(**filters)


def write(subject, at=NOW, by=None, **details):
    audit.record("thing.done", subject, at=at, by=by, **details)
    return AuditEntry.objects.latest("id").pk


@pytest.fixture
def ids(db):
    """Nine entries under three seals, a day apart. The first entry makes the user "operator"."""
    user = accounts.create_user("operator", PASSWORD, market_role="operator", at=NOW, by=None)
    for day, count in enumerate((2, 3, 3)):
        for number in range(count):
            write(f"{day}.{number}", NOW + day * DAY, user, mw=number)
        services.seal(at=NOW)
    return list(AuditEntry.objects.order_by("id").values_list("id", flat=True))
