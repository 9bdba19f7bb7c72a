"""One trial: bursts of faults, from each of which the market must recover by itself."""

import sys
import time
from collections.abc import Callable
from contextlib import suppress
from math import ceil
from statistics import median
from typing import Any

from django.db import Error, connection

from apps.operations.tasks import between_turns
from benchmarks.faults import checks, world
from benchmarks.faults.clients import Bidder, Cashier, Client, Listener
from benchmarks.faults.dealing import Dealer

LONGEST_GAP_SECONDS = 0.8
LISTENERS = 4
MOST_JUMPS = 7  # each adds a week that every later one must revise
PATIENCE_SECONDS = 420


class Stuck(Exception):
    """The market did not recover."""


class Trial:
    def __init__(self, dealer: Dealer, seed: int) -> None:
        with between_turns():
            self.dealer, self.world = dealer, world.World()
        ports, tokens = [web.port for web in dealer.market.replicas("web")], self.world.tokens
        self.bidders = [
            Bidder(ports, seed + number, tokens[user], duid, lambda: self.world.spell_start)
            for number, (user, duid) in enumerate([("alpha", "COAL"), ("beta", "GAS")])
        ]
        self.cashiers = [Cashier(ports, seed + number, tokens["operator"]) for number in range(2)]
        self.listeners = [Listener(ports, seed + number, self.world.opened_at) for number in range(LISTENERS)]
        self.clients: list[Client] = [*self.bidders, *self.cashiers, *self.listeners]
        self.mishaps: list[str] = []
        self.recoveries: list[float] = []
        self.weeks_settled_in_faults = 0

    def run(self, faults: int, burst: int) -> dict[str, Any]:
        for client in self.clients:
            client.start()
        try:
            self._recover()
            bursts = range(0, faults, burst)
            for dealt in bursts:
                if dealt in bursts[:: ceil(len(bursts) / MOST_JUMPS)]:
                    self.world.jump(1 if dealt else world.WEEKS_TO_FINAL)
                self._burst(min(burst, faults - dealt))
                self.recoveries.append(self._recover())
                print(f"{self.dealer.dealt.total()} faults; recovered in {self.recoveries[-1]:.1f} s", file=sys.stderr)
                self._let_billing_catch_up()
            self.weeks_settled_in_faults = world.weeks_settled()
            self._wind_up()
        except Stuck as stuck:
            self.mishaps.append(str(stuck))
        for client in self.clients:
            client.stop()
        return self._report()

    def _burst(self, faults: int) -> None:
        connection.close()
        for _ in range(faults):
            time.sleep(self.dealer.random.uniform(0, LONGEST_GAP_SECONDS))
            self.dealer.deal()
        time.sleep(self.dealer.random.uniform(0, 2 * LONGEST_GAP_SECONDS))
        self.dealer.mend()

    def _recover(self) -> float:
        """Gives the seconds until an interval is dispatched and a bid is acknowledged, both anew."""
        started, last, bids = time.monotonic(), self._wait("the database", _last_run), self._bids()
        self._wait("dispatch", lambda: _last_run() != last and self.world.intervals_in_spell() > 0)
        self._wait("a bid to be acknowledged", lambda: self._bids() > bids)
        return time.monotonic() - started

    def _let_billing_catch_up(self) -> None:
        """Or on a slow machine the money would wait until the faults were over."""
        self._wait("final statements", lambda: world.weeks_billed() >= self.world.weeks_due())

    def _wind_up(self) -> None:
        """Lets every week that traded under the faults be paid, and every listener hear the last interval."""
        for client in (*self.bidders, *self.cashiers):
            client.stop()
        self.world.jump(world.WEEKS_TO_FINAL)
        weeks = self.world.weeks_due()
        self._let_billing_catch_up()
        self.world.jump(1)
        self._wait("dispatch", self.world.intervals_in_spell)
        self.world.pause()
        self._wait("every payment", lambda: world.weeks_settled() >= weeks)
        self._wait("the listeners", lambda: all(each.last == world.last_interval_end() for each in self.listeners))

    def _bids(self) -> int:
        return sum(len(bidder.acknowledged) for bidder in self.bidders)

    def _wait(self, what: str, condition: Callable[[], Any]) -> Any:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while time.monotonic() < deadline:
            if ended := self.dealer.unexpected_exits():
                raise Stuck(f"{ended[0].name} ended by itself.")
            with suppress(Error):
                if outcome := condition():
                    return outcome
            connection.close()
            time.sleep(0.2)
        raise Stuck(f"Waited {PATIENCE_SECONDS} s for {what}.")

    def _report(self) -> dict[str, Any]:
        seen = world.stored(self.world)
        seen.heard, seen.mishaps = [listener.heard for listener in self.listeners], self.mishaps
        for bidder in self.bidders:
            seen.bids_acknowledged |= bidder.acknowledged
        for cashier in self.cashiers:
            seen.receipts_acknowledged |= cashier.acknowledged
        for client in self.clients:
            seen.statuses += client.statuses
        recoveries = self.recoveries or [0]
        return {
            "faults": dict(self.dealer.dealt),
            "bids acknowledged": len(seen.bids_acknowledged),
            "receipts acknowledged": len(seen.receipts_acknowledged),
            "answers": dict(seen.statuses),
            "intervals": len(seen.prices) // len(seen.regions),
            "final statements": len(seen.statements),
            "weeks paid during the faults": self.weeks_settled_in_faults,
            "websocket connections": sum(listener.connections for listener in self.listeners),
            "seconds to recover": {"median": round(median(recoveries), 1), "longest": round(max(recoveries), 1)},
            "breaches": checks.breaches(seen),
        }


def _last_run() -> str:
    return str(world.last_interval_end())
