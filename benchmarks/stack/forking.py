"""A market whose processes start several times as cheaply, by forking from a parent that has done the imports."""

import multiprocessing
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from benchmarks.stack.market import Market
from nemweb import cli


class ForkedMarket(Market):
    """The parent takes this process's environment, so one process can run only one such market."""

    def launch(self, arguments: list[str], log: Path) -> Any:
        os.environ.update(self.environment)
        return Forked(arguments, log)


class Forked:
    """As much of `subprocess.Popen` as a market uses."""

    def __init__(self, arguments: list[str], log: Path) -> None:
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload(["benchmarks.stack.preloaded"])
        log.touch()
        self.process = context.Process(target=_run, args=(arguments, log))
        self.process.start()
        self.pid = self.process.pid or 0

    def poll(self) -> int | None:
        return self.process.exitcode

    def send_signal(self, number: int) -> None:
        if self.poll() is None:
            with suppress(ProcessLookupError):
                os.kill(self.pid, number)

    def kill(self) -> None:
        self.process.kill()

    def wait(self, timeout: float | None = None) -> int:
        self.process.join(timeout)
        if self.process.exitcode is None:
            raise subprocess.TimeoutExpired(self.process.name, timeout or 0)
        return self.process.exitcode


def _run(arguments: list[str], log: Path) -> None:
    os.setpgid(0, 0)
    with log.open("ab") as output:
        os.dup2(output.fileno(), 1)
        os.dup2(output.fileno(), 2)
    sys.argv = ["nemweb", *arguments]
    cli.main()
