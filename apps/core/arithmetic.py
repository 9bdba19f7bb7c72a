"""Runs heavy arithmetic. In a server it goes to a child process, so pages stay quick and a hang can be cut off."""

import faulthandler
import math
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from time import monotonic
from typing import Any, TypeVar

from apps.core.errors import Refused

ResultT = TypeVar("ResultT")
BACKGROUND_NICENESS = 10
LONGEST_WAIT_SECONDS = 20
POLL_SECONDS = 0.1
ORPHAN_GRACE_SECONDS = 5
_this_thread = threading.local()


class Abandoned(BaseException):
    """The server is stopping, and will not wait for this work. It is no failure, so `except Exception` lets it by."""


def calculate(function: Callable[..., ResultT], *arguments: Any) -> ResultT:
    """Calls a function that needs no Django: in this thread's child process if it has one, or else the shared one."""
    child: ChildProcess | None = getattr(_this_thread, "child", None)
    return child.call(function, arguments) if child else shared_child.call(function, arguments)


@contextmanager
def within(seconds: float) -> Iterator[None]:
    """Limits the time of all this thread's calls together, where they go to a child process."""
    _this_thread.deadline = monotonic() + seconds
    try:
        yield
    finally:
        _this_thread.deadline = math.inf


@contextmanager
def in_child_process(
    timeout_seconds: float, *, abandon: threading.Event | None = None, gives_way: bool = False
) -> Iterator[None]:
    """Gives this thread a child process for `calculate`. One that gives way runs at low priority."""
    _this_thread.child = ChildProcess(timeout_seconds, abandon, gives_way)
    try:
        yield
    finally:
        _this_thread.child.stop()
        _this_thread.child = None


class ChildProcess:
    """Starts on first use, and again after it hangs or dies. It exits by itself if its parent is killed."""

    def __init__(self, timeout_seconds: float, abandon: threading.Event | None = None, gives_way: bool = False) -> None:
        self.abandon, self.gives_way = abandon, gives_way
        self.timeout_seconds = timeout_seconds
        self.process: BaseProcess | None = None

    def call(self, function: Callable[..., ResultT], arguments: tuple[Any, ...]) -> ResultT:
        process = self.process if self.process and self.process.is_alive() else self._start()
        deadline = min(monotonic() + self.timeout_seconds, getattr(_this_thread, "deadline", math.inf))
        seconds = max(deadline - monotonic(), 0)
        watchdog = threading.Timer(seconds, process.kill)  # which also frees a write to a child that has frozen
        watchdog.start()
        try:
            self.pipe.send((function, arguments))
            self._wait_for_answer()
            error, result = self.pipe.recv()
        except (EOFError, OSError):
            self.stop()
            if monotonic() >= deadline:
                raise Refused(f"The solver was cut off after {round(seconds, 1):g} seconds.") from None
            raise Refused("The solver's process died.") from None
        finally:
            watchdog.cancel()
        if error is not None:
            raise error
        return result

    def stop(self) -> None:
        if self.process is not None:
            self.process.kill()
            self.process.join()
            self.pipe.close()
            self.process = None

    def _wait_for_answer(self) -> None:
        while not self.pipe.poll(POLL_SECONDS):
            if self.abandon and self.abandon.is_set():
                self.stop()
                raise Abandoned

    def _start(self) -> BaseProcess:
        context = multiprocessing.get_context("spawn")
        self.pipe, childs_end = context.Pipe()
        arguments = (childs_end, self.gives_way, self.timeout_seconds)
        self.process = context.Process(target=_answer_calls, args=arguments, daemon=True)
        self.process.start()
        childs_end.close()
        return self.process


def _answer_calls(pipe: Connection, in_background: bool, timeout_seconds: float) -> None:
    if in_background and hasattr(os, "nice"):
        os.nice(BACKGROUND_NICENESS)
    # Ctrl-C and service managers signal the whole group. The parent finishes its run first, then stops us.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            function, arguments = pipe.recv()
            # This ends even an orphan that hangs in native code and lets no other thread run.
            faulthandler.dump_traceback_later(timeout_seconds + ORPHAN_GRACE_SECONDS, exit=True)
            outcome = _outcome(function, arguments)
            faulthandler.cancel_dump_traceback_later()
            pipe.send(outcome)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _outcome(function: Callable[..., Any], arguments: tuple[Any, ...]) -> tuple[Exception | None, Any]:
    try:
        return None, function(*arguments)
    except Exception as error:
        return error, None


class SharedChild:
    """One child process that page requests take turns to use, so that no study slows dispatch or other pages."""

    def __init__(self) -> None:
        self.child: ChildProcess | None = None
        self.turn = threading.Lock()

    @contextmanager
    def running(self, timeout_seconds: float) -> Iterator[None]:
        self.child = ChildProcess(timeout_seconds)
        try:
            yield
        finally:
            self.child.stop()
            self.child = None

    def call(self, function: Callable[..., ResultT], arguments: tuple[Any, ...]) -> ResultT:
        """Outside a server there is no child, and the function runs here."""
        if self.child is None:
            return function(*arguments)
        if not self.turn.acquire(timeout=LONGEST_WAIT_SECONDS):
            raise Refused("The solver is busy with other studies. Try again shortly.")
        try:
            return self.child.call(function, arguments)
        finally:
            self.turn.release()


shared_child = SharedChild()
