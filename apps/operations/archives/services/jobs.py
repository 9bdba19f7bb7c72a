"""Uploads, run one at a time in the background. What is due comes from the table of jobs."""

import logging
import shutil
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path

import msgspec
from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction

from apps.core import audit, locks, outages, wall_clock
from apps.core.errors import Invalid, Problem, Refused, TooOften
from apps.core.models import User
from apps.core.reports import Source, sources_in
from apps.core.tables import DateOrder
from apps.operations.archives.models import ImportJob, JobStatus
from apps.operations.archives.services.importing import import_archives

logger = logging.getLogger(__name__)

MOST_FILES = 100
MOST_WAITING = 10
LEASE_SECONDS = 3600
UNFINISHED = (JobStatus.QUEUED, JobStatus.RUNNING)


class _Stopping(Exception):
    """The worker is shutting down."""


def queue(files: Sequence[UploadedFile], date_order: str = "", *, at: datetime, by: User) -> ImportJob:
    """Keeps the files under numbers, since their own names are not to be trusted."""
    if not 1 <= len(files) <= MOST_FILES:
        raise Invalid([Problem("files", f"Choose 1 to {MOST_FILES} files. Zip a folder that has more.")])
    if ImportJob.objects.filter(status__in=UNFINISHED).count() >= MOST_WAITING:
        raise TooOften(f"{MOST_WAITING} imports are waiting. Try again when one has finished.")
    names = [file.name or "upload" for file in files]
    job = ImportJob(file_names=names, folder=uuid.uuid4().hex, date_order=date_order)
    job.created_by, job.created_at = by, wall_clock.now()
    _folder(job).mkdir(mode=0o700, parents=True)
    for number, file in enumerate(files):
        with (_folder(job) / str(number)).open("wb") as kept:
            kept.writelines(file.chunks())
    with transaction.atomic():
        job.save()
        audit.record("import.queued", "archives", at=at, by=by, job=job.pk, files=names)
    return job


def run_next(should_stop: Callable[[], bool] = bool) -> None:
    """Runs the oldest unfinished job. One that a restart cut short is run again, which completes it."""
    unfinished = ImportJob.objects.filter(status__in=UNFINISHED).order_by("id")
    if unfinished.exists():
        with suppress(_Stopping), locks.hold("import-jobs", wait=False, lease_seconds=LEASE_SECONDS) as is_our_turn:
            if is_our_turn and (job := unfinished.first()):
                _run(job, should_stop)


def _run(job: ImportJob, should_stop: Callable[[], bool]) -> None:
    row = ImportJob.objects.filter(pk=job.pk)

    def show(stage: str, share: float) -> None:
        if should_stop():
            raise _Stopping
        row.update(status=JobStatus.RUNNING, stage=stage[:600], progress=share)

    try:
        order = DateOrder(job.date_order) if job.date_order else None
        summary = import_archives(_sources(job), date_order=order, by=job.created_by, progress=show)
        row.update(status=JobStatus.DONE, stage="", progress=1, summary=msgspec.to_builtins(summary))
    except _Stopping:
        raise
    except Refused as refusal:
        row.update(status=JobStatus.FAILED, error=str(refusal))
    except Exception as error:
        outages.let_through(error)
        logger.exception("Import %s failed", job.pk)
        row.update(status=JobStatus.FAILED, error=f"{type(error).__name__}: {error}")
    shutil.rmtree(_folder(job), ignore_errors=True)


def _sources(job: ImportJob) -> Iterator[Source]:
    for number, name in enumerate(job.file_names):
        yield from sources_in(_folder(job) / str(number), name)


def _folder(job: ImportJob) -> Path:
    return settings.DATA_DIR / "imports" / job.folder
