"""Celery's own workers and beat, each on a thread of this process."""

import os
import signal
import socket
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from celery import Celery, beat
from celery.worker import WorkController, state
from django.conf import settings

from apps.core import arithmetic
from nemweb.celery import app
from nemweb.runtime import preload


@contextmanager
def celery_running(queues: Iterable[str], *, with_beat: bool) -> Iterator[None]:
    """One worker for each queue, so that dispatch waits behind nothing. On leaving, dispatch finishes its run."""
    preload.import_celery()
    app.loader.import_default_modules()  # this runs Django's checks too, which import every view
    os.environ["CELERY_SKIP_CHECKS"] = "1"  # or each worker would run them again, all at once
    app.finalize()
    scheduler = beat.Service(app, max_interval=1, scheduler_cls=beat.Scheduler)
    stopping = threading.Event()
    workers = [threading.Thread(target=_work, args=(queue, stopping), name=queue) for queue in queues]
    ticker = threading.Thread(target=scheduler.start, name="beat")
    for thread in (*workers, ticker) if with_beat else workers:
        thread.start()
    try:
        yield
    finally:
        stopping.set()
        state.should_stop = 0  # type: ignore[assignment]  # the exit status of a warm shutdown
        for worker in workers:
            worker.join()  # beat runs on meanwhile: an idle worker notices the stop at its next message
        if with_beat:
            scheduler.stop()
            ticker.join()


def run_until_stopped(queues: Iterable[str], *, with_beat: bool) -> None:
    """For a process that does nothing else. It stops at Ctrl-C or SIGTERM."""
    stopped = threading.Event()
    for stop_signal in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop_signal, lambda *_: stopped.set())
    with celery_running(queues, with_beat=with_beat):
        stopped.wait()


def _work(queue: str, stopping: threading.Event) -> None:
    own_app = Celery(app.main)  # an app holds one choice of queues, so workers that shared one would share that too
    own_app.config_from_object("django.conf:settings", namespace="CELERY")
    worker = WorkController(
        app=own_app,
        hostname=f"{queue}-{os.getpid()}@{socket.gethostname()}",
        use_eventloop=False,  # a process has one, which its workers cannot share
        queues=[queue],
        pool_cls="solo",
        concurrency=1,
        without_gossip=True,
        without_heartbeat=True,
        without_mingle=True,
    )
    with arithmetic.in_child_process(settings.WORKER_QUEUES[queue], abandon=None if queue == "dispatch" else stopping):
        worker.start()
