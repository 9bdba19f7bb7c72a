"""Runs and publishes reliability studies (NER 3.7C, 3.9.3C, 3.13.3(q))."""

import logging
from datetime import datetime, timedelta

import msgspec
from django.urls import reverse

from apps.core import alerts, arithmetic, audit, market_settings, notices, outages
from apps.core.errors import Conflict, Refused
from apps.core.frozen import pack
from apps.core.models import Notice, NoticeKind, User
from apps.core.transactions import one_at_a_time
from apps.network import selectors as network
from apps.pasa.reliability import assembly, selectors
from apps.pasa.reliability.models import Study
from apps.pasa.rules.reliability import calendars
from apps.pasa.rules.reliability.findings import Findings, Kind, Scenario, Shortfall
from apps.pasa.rules.reliability.study import assess
from nemweb import __version__

logger = logging.getLogger(__name__)

USUAL_SAMPLES = {Kind.RELIABILITY: 100, Kind.ENERGY_ADEQUACY: 40, Kind.TEN_YEAR_OUTLOOK: 50}
FEWEST_SAMPLES, MOST_SAMPLES = 10, 400
USUAL_SEED, LARGEST_SEED = 1, 2**31 - 1
RETRY_AFTER = timedelta(hours=1)


def run_due(at: datetime) -> None:
    """Runs the studies that are waiting, and then those that the timetable owes."""
    if not network.region_ids():
        return
    while study := Study.objects.filter(finished_at=None).last() or _start_due(at):
        run(study, at=at)


@one_at_a_time()
def request(kind: Kind, samples: int | None = None, seed: int | None = None, *, at: datetime, by: User) -> Study:
    """Asks for a draft, which the timetable's worker then runs."""
    if waiting := Study.objects.filter(kind=kind, finished_at=None).first():
        raise Conflict(f"{waiting} has not finished. Wait for it.")
    seed = USUAL_SEED if seed is None else seed
    study = Study.objects.create(kind=kind, run_at=at, run_by=by, seed=seed, samples=samples or USUAL_SAMPLES[kind])
    audit.record("study.requested", study, at=at, by=by, seed=study.seed, samples=study.samples)
    return study


def run(study: Study, *, at: datetime) -> None:
    """Stores the findings or the failure. The timetable's own study is published at once."""
    packed, error, key = None, "", f"study:{study.kind}"
    try:
        packed = pack(_findings(study, at))
    except Refused as refusal:
        error = str(refusal)
    except Exception as fault:
        outages.let_through(fault)
        logger.exception("%s failed", study)
        error = f"It met a fault of the software: {fault!r}."
    with one_at_a_time():
        outcome = {"packed_findings": packed, "error": error, "software_version": __version__}
        if not Study.objects.filter(pk=study.pk, finished_at=None).update(run_at=at, finished_at=at, **outcome):
            return
        if error:
            alerts.raise_alert(key, f"{study} failed. {error}", at=at, link=reverse("study", args=[study.pk]))
            return
        alerts.withdraw(key, at=at)
        if study.due_at and not selectors.published(Kind(study.kind)).filter(pk__gt=study.pk).exists():
            publish(study.pk, at=at, by=None)


@one_at_a_time()
def publish(study_id: int, *, at: datetime, by: User | None) -> Study:
    """Makes a draft public for good, and tells the market of each failure of the standard that begins or ends."""
    study = Study.objects.select_for_update().get(pk=study_id)
    if study.status != "draft" or study.findings is None:
        raise Refused(f"Only a draft can be published, and {study} is {study.status}.")
    before = selectors.published(Kind(study.kind)).first()
    if before and before.pk > study.pk:
        raise Refused(f"{before} is newer, and is already published.")
    study.published_at = at
    study.save(update_fields=["published_at"])
    audit.record("study.published", study, at=at, by=by)
    if study.kind != Kind.ENERGY_ADEQUACY:  # its normal scenario repeats the weekly assessment
        were = before.findings.shortfalls() if before and before.findings else []
        _declare(study, were, study.findings.shortfalls(), at, by)
    return study


def _start_due(at: datetime) -> Study | None:
    """One that failed is due again an hour later, until the week or the year has a published study."""
    for kind in Kind:
        due_at = calendars.last_due_at(kind, at)
        last = Study.objects.filter(kind=kind, due_at__gte=due_at).only("error", "run_at").first()
        if last and not (last.error and last.run_at + RETRY_AFTER <= at):
            continue
        facts = {"run_at": at, "seed": USUAL_SEED, "samples": USUAL_SAMPLES[kind]}
        study, is_new = Study.objects.get_or_create(
            kind=kind, due_at=last.run_at + RETRY_AFTER if last else due_at, defaults=facts
        )
        return study if is_new else None
    return None


def _findings(study: Study, at: datetime) -> Findings:
    kind = Kind(study.kind)
    standard_percent = assembly.setting(market_settings.values_at(at), "reliability_standard_percent")
    system, warnings = assembly.system_for(kind, study.seed, at)
    scenarios = list(Scenario) if kind == Kind.ENERGY_ADEQUACY else [Scenario.NORMAL]
    findings = arithmetic.calculate(assess, system, scenarios, study.samples, standard_percent)
    changes = assembly.plant_changes(system.dates[-1], at)
    return msgspec.structs.replace(findings, changes=tuple(changes), warnings=tuple(warnings))


def _declare(study: Study, were: list[Shortfall], are: list[Shortfall], at: datetime, by: User | None) -> None:
    """One notice for each region whose failing years have changed."""
    link, name = reverse(f"findings-{study.kind}"), study.get_kind_display()
    for region in sorted({shortfall.region for shortfall in (*were, *are)}):
        old, new = ([shortfall for shortfall in side if shortfall.region == region] for side in (were, are))
        if [one.financial_year for one in old] == [one.financial_year for one in new]:
            continue
        lines = [
            f"{one.financial_year}: expected unserved energy is {one.unserved_mwh:,.0f} MWh, or "
            f"{one.unserved_percent:.4f}% of demand. The standard is {one.standard_percent:g}% (NER 3.9.3C)."
            for one in new
        ]
        verdict = "is projected to fail" if new else "is no longer projected to fail"
        notices.issue(
            NoticeKind.RESERVE,
            f"{name}: {region} {verdict} the reliability standard",
            "\n".join(lines) or f"{study} finds {region} within the standard in every year that it covers.",
            refers_to=Notice.objects.filter(region=region, link=link).order_by("number").last() if old else None,
            region=region,
            link=link,
            at=at,
            by=by,
        )
