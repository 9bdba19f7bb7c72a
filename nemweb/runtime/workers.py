"""Celery's own workers and beat, each on a thread of this process."""

import logging
import os
import signal
import socket
import threading
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from functools import partial

from celery import Celery
from celery.worker import WorkController, state
from django.conf import settings
from django.db import connection

from apps.core import arithmetic
from apps.operations import tasks
from apps.operations.health import pulses
from nemweb.celery import app
from nemweb.runtime import preload
from nemweb.runtime.ticks import TickScheduler

logger = logging.getLogger(__name__)

FOREGROUND_QUEUES = {"dispatch"}
LOWEST_PRIORITY = 19
RESTART_SECONDS = 1
STANDBY_SECONDS = 2


@contextmanager
def celery_running(queues: Collection[str], *, with_beat: bool) -> Iterator[None]:
    """One worker for each queue, so that dispatch waits behind nothing. On leaving, dispatch finishes its run."""
    preload.import_celery()
    app.loader.import_default_modules()  # this runs Django's checks too, which import every view
    os.environ["CELERY_SKIP_CHECKS"] = "1"  # or each worker would run them again, all at once
    app.finalize()
    stopping, workers_stopped = threading.Event(), threading.Event()
    workers = [_keep_running(queue, partial(_work, queue, stopping), stopping) for queue in queues]
    tickers = [_keep_running("beat", partial(_tick, workers_stopped), workers_stopped)] if with_beat else []
    if "dispatch" in queues and not with_beat:
        workers.append(_keep_running("standby", partial(_stand_by, stopping), stopping))
    try:
        yield
    finally:
        stopping.set()
        state.should_stop = 0  # type: ignore[assignment]  # the exit status of a warm shutdown
        for worker in workers:
            worker.join()  # beat runs on meanwhile: an idle worker notices the stop at its next message
        workers_stopped.set()
        for ticker in tickers:
            ticker.join()


def run_until_stopped(queues: Collection[str], *, with_beat: bool) -> None:
    """For a process that does nothing else. It stops at Ctrl-C or SIGTERM."""
    if queues and FOREGROUND_QUEUES.isdisjoint(queues) and hasattr(os, "nice"):
        os.nice(LOWEST_PRIORITY)  # on a shared machine, bids and dispatch come first
    stopped = threading.Event()
    for stop_signal in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop_signal, lambda *_: stopped.set())
    with celery_running(queues, with_beat=with_beat):
        stopped.wait()


def _keep_running(name: str, work: Callable[[], None], stopping: threading.Event) -> threading.Thread:
    """Starts a thread that begins its work again, however that ends, until `stopping`."""

    def run() -> None:
        while not stopping.is_set():
            try:
                work()
            except (Exception, SystemExit):
                logger.exception("The %s thread failed, and will start again", name)
            stopping.wait(RESTART_SECONDS)

    thread = threading.Thread(target=run, name=name)
    thread.start()
    return thread


def _tick(stopping: threading.Event) -> None:
    scheduler = TickScheduler(app, max_interval=1)
    while not stopping.wait(scheduler.tick()):
        pass


def _stand_by(stopping: threading.Event) -> None:
    """Dispatches while no tick arrives, so that dispatch needs neither beat nor Redis."""
    with arithmetic.in_child_process(settings.WORKER_QUEUES["dispatch"]):
        while not stopping.wait(STANDBY_SECONDS / 4):
            if tasks.seconds_since_tick() > STANDBY_SECONDS:
                try:
                    tasks.take_turn("dispatch", tasks.dispatch_for_a_turn)
                    pulses.record("dispatch")
                finally:
                    connection.close()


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
    abandon, gives_way = None if queue == "dispatch" else stopping, queue not in FOREGROUND_QUEUES
    with arithmetic.in_child_process(settings.WORKER_QUEUES[queue], abandon=abandon, gives_way=gives_way):
        worker.start()
