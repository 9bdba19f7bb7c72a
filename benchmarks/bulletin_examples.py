"""Values with which to open each public route."""

import re
from collections.abc import Iterator
from itertools import product
from urllib.parse import quote

from django.db.models import Count

from apps.bulletin.documents.models import Document
from apps.bulletin.history.moments import in_address
from apps.bulletin.reports import selectors as reports
from apps.bulletin.rules.reports.catalogue import ARCHIVE, CURRENT, MONTHS, PRICE_AND_DEMAND, REPORTS, Kind
from apps.core import clock
from apps.dispatch.models import Constraint, ConstraintSet, Flow, Price, UnitDispatch
from apps.dispatch.selectors import runs
from apps.network.models import ConnectionPoint
from apps.pasa.assessments import selectors as pasa
from apps.pasa.rules.adequacy.case import Term
from apps.registration import disclosure

PARAMETER = re.compile(r"<(?:(\w+):)?\w+>")
FOLDERS = "<path:rest>"


def examples() -> dict[str, list[str]]:
    """What to try for each kind of parameter. The participant is the one with most units."""
    now = clock.now()
    interval = re.sub(r"\D", "", in_address(disclosure.last_public_interval(now)))
    latest = UnitDispatch.objects.filter(run=runs.runs().first())
    names = [
        Price.objects.last().region_id,
        latest.order_by("-initial_mw")[0].unit_id,
        latest.values_list("participant").annotate(units=Count("id")).order_by("-units")[0][0],
        Flow.objects.last().interconnector_id,
        *(model.objects.values_list("pk", flat=True)[0] for model in (Constraint, ConstraintSet, ConnectionPoint)),
    ]
    numbered = [Document.objects.filter(key="benchmark"), *(pasa.published(term) for term in Term)]
    numbers = ["1", *(str(key) for rows in numbered for key in rows.values_list("pk", flat=True)[:1])]
    day = str(disclosure.last_public_date(now))
    return {"interval": [interval], "case": [interval], "day": [day], "int": numbers, "path": names, "str": names}


def required_queries() -> list[str]:
    """For the lists that answer only when told a region or an interval."""
    end = in_address(disclosure.last_public_interval(clock.now()))
    return ["", f"?region={Price.objects.last().region_id}&at={end}&interval_end={end}"]


def addresses(route: str, values: dict[str, list[str]]) -> Iterator[str]:
    for chosen in product(*(values.get(kind or "str", []) for kind in PARAMETER.findall(route))):
        address = route
        for value in chosen:
            address = PARAMETER.sub(quote(value), address, count=1)
        yield f"/{address}"


def directories(route: str) -> list[str]:
    """Every sort of directory page under a route, and the newest file of each interval report."""
    month = reports.archives().filter(kind=Kind.MONTHLY).order_by("-subject_at")[0]
    folders = [f"{root}{report.folder}/" for root in (CURRENT, ARCHIVE) for report in REPORTS.values()]
    files = [reports.of_kind(kind).latest("subject_at").url for kind in (Kind.DISPATCH, Kind.SCADA, Kind.TRADING)]
    found = [CURRENT, ARCHIVE, *folders, *files, MONTHS, month.folder, PRICE_AND_DEMAND]
    return [address for address in found if address.startswith(f"/{route.removesuffix(FOLDERS)}")]
