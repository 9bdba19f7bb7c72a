"""The demo's work in hand: next year's loss factors, an application to aggregate, documents and a trader's alerts."""

from datetime import datetime, timedelta
from decimal import Decimal
from random import Random

from django.urls import reverse

from apps.bulletin.documents import notices
from apps.bulletin.documents import services as documents
from apps.bulletin.documents.models import Category
from apps.bulletin.inbox import services as alerts
from apps.bulletin.monitoring import selectors as monitoring
from apps.bulletin.rules.inbox.criteria import Criteria, Kind
from apps.core import market_time, spreadsheets
from apps.core.models import NoticeKind, User
from apps.dispatch.rules.conformance import LARGE, LEAST_TOLERANCE_MW, SMALL
from apps.network.losses import selectors as register
from apps.network.losses import services as losses
from apps.network.rules import years
from apps.network.rules.factors import Entry
from apps.registration.aggregation import services as aggregation

LARGEST_MOVE_POINTS = 120  # in ten-thousandths
TRADERS_ALERTS = (
    Criteria(Kind.PRICE, region="NSW1", price=Decimal(300)),
    Criteria(Kind.RESERVE, level=2),
    Criteria(Kind.NOTICE, notice_kind=NoticeKind.GENERAL),
    Criteria(Kind.OFF_TARGET),
)


def lodge(seed: int, at: datetime) -> None:
    _publish_next_years_factors(seed, at)
    aggregation.apply(
        "PARDALOTE",
        "KESTFLT1",
        "Kestrel Ridge and Flint Hollow",
        ["KESTREL1", "FLINTGT1"],
        market_time.trading_date_at(at) + timedelta(weeks=6),
        "One control room runs both stations, and one AGC signal would be shared between them.",
        at=at,
        by=None,
    )
    for criteria in TRADERS_ALERTS:
        alerts.set_alert(User.objects.get(username="trader"), criteria, at=at)
    _publish_conformance_procedure(at)
    _publish_variation_criteria(at)
    _publish_loss_factor_report(at)


def _publish_next_years_factors(seed: int, at: datetime) -> None:
    chance, year, entries = Random(seed), years.year_at(at), []
    for row in register.register(register.connection_points(), year):
        move = Decimal(chance.randint(-LARGEST_MOVE_POINTS, LARGEST_MOVE_POINTS)).scaleb(-4)
        if row.generation and row.load:
            entries.append(Entry(row.connection_point, row.generation + move, row.load + move))
    losses.enter(year + 1, entries, at=at, by=None)


def _publish_conformance_procedure(at: datetime) -> None:
    paragraphs = [
        f"An error is {size} if it passes the lesser of {limit.share_of_availability:.0%} of availability and "
        f"{limit.ramp_minutes:g} minutes of ramping. After {limit.intervals_to_declare} such intervals in a row, "
        "the unit is declared non-conforming."
        for size, limit in {"small": SMALL, "large": LARGE}.items()
    ]
    text = "\n\n".join([*paragraphs, f"An error of {LEAST_TOLERANCE_MW:g} MW or less never counts."])
    draft = documents.Draft("Conformance with dispatch instructions", Category.PROCEDURE, "3.8.23", text)
    documents.publish(draft, at=at, by=None)


def _publish_variation_criteria(at: datetime) -> None:
    if criteria := monitoring.criteria_at(at):
        text = (
            "Each 30-minute price is compared with the pre-dispatch forecasts of 4 and 12 hours before.\n\n"
            f"A variation is significant if it is ${criteria.dollars:,.0f}/MWh or more, "
            f"and {criteria.percent:.0f}% or more of the forecast."
        )
        draft = documents.Draft("Criteria for significant price variations", Category.GUIDELINE, "3.13.7(a)", text)
        documents.publish(draft, at=at, by=None)


def _publish_loss_factor_report(at: datetime) -> None:
    factors = register.register(register.connection_points(), years.year_at(at) + 1)
    rows = [("connection_point", "generation", "load"), *((r.connection_point, r.generation, r.load) for r in factors)]
    title, text = "Loss factors for the next financial year", "The file has the factors of each connection point."
    file = documents.File("loss-factors.csv", spreadsheets.write_csv(rows).encode())
    version = documents.publish(documents.Draft(title, Category.REPORT, "3.6.2", text, file), at=at, by=None)
    link = reverse("document", args=[version.document_id])
    body = "They are among the published documents, and apply from 1 July."
    notices.write(notices.Draft(NoticeKind.GENERAL, title, body, link=link), at=at, by=None)
