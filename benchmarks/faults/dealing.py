"""The faults. Each lasts until `mend`, so those of one burst overlap."""

import random
import signal
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from django.conf import settings
from kombu.exceptions import OperationalError

from benchmarks.stack.market import Market, Process
from benchmarks.stack.services import Postgres, Redis
from nemweb.celery import app

REPEATS = 4


class Dealer:
    def __init__(self, market: Market, postgres: Postgres, redis: Redis, seed: int) -> None:
        self.market, self.random = market, random.Random(seed)
        self.redis = redis
        self.mends: dict[object, Callable[[], None]] = {}  # by what is broken
        self.dealt: Counter[str] = Counter()
        self.pack: list[str] = []
        self.faults: dict[str, Callable[[], bool]] = {
            **{f"kill {name}": partial(self._kill, name) for name in ("web", "dispatch", "worker", "beat")},
            "kill a parent, leaving its solver": self._orphan,
            "freeze a process": self._freeze,
            "crash PostgreSQL": partial(self._crash, postgres),
            "crash Redis": partial(self._crash, redis),
            "repeat tasks": self._repeat_tasks,
        }

    def deal(self) -> None:
        """From a shuffled pack, so that a short run meets every kind. A fault with nothing to hit is not counted."""
        while True:
            self.pack = self.pack or self.random.sample(list(self.faults), len(self.faults))
            name = self.pack.pop()
            if self.faults[name]():
                self.dealt[name] += 1
                return

    def mend(self) -> None:
        """In any order: a process may well start before its database."""
        mends, self.mends = list(self.mends.values()), {}
        for mend in self.random.sample(mends, len(mends)):
            mend()

    def unexpected_exits(self) -> list[Process]:
        return [process for process in self.market.processes if not process.is_alive() and process not in self.mends]

    def _victim(self, *services: str) -> Process | None:
        whole = [each for each in self.market.processes if each.service in services and each not in self.mends]
        return self.random.choice(whole) if whole else None

    def _kill(self, service: str) -> bool:
        if victim := self._victim(service):
            victim.kill()
            self.mends[victim] = victim.start
        return victim is not None

    def _orphan(self) -> bool:
        if victim := self._victim("dispatch", "worker"):
            victim.signal(signal.SIGKILL)
            victim.running.wait()
            self.mends[victim] = victim.start
        return victim is not None

    def _freeze(self) -> bool:
        if victim := self._victim("web", "dispatch", "worker", "beat"):
            victim.signal(signal.SIGSTOP)
            self.mends[victim] = partial(victim.signal, signal.SIGCONT)
        return victim is not None

    def _crash(self, server: Postgres | Redis) -> bool:
        if server in self.mends:
            return False
        server.crash()
        self.mends[server] = server.start
        return True

    def _repeat_tasks(self) -> bool:
        if self.redis not in self.mends:
            with suppress(OperationalError), app.connection_for_write() as connection:
                for entry in list(settings.CELERY_BEAT_SCHEDULE.values()) * REPEATS:
                    app.send_task(entry["task"], entry.get("args"), connection=connection, **entry["options"])
                return True
        return False
