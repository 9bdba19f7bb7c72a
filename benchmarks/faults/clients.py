"""The market's users, each on a thread. They know the web processes only by their ports on loopback."""

import json
import random
import threading
from collections import Counter
from collections.abc import Callable
from contextlib import closing, suppress
from datetime import datetime, timedelta
from decimal import Decimal
from http.client import HTTPConnection, HTTPException
from typing import Any
from urllib.parse import quote

from websockets.exceptions import WebSocketException
from websockets.sync.client import connect

PATIENCE_SECONDS = 30
PRICES = [-100, 0, 20, 40, 100, 200, 300, 1000, 5000, 10000]
DEPOSITOR = "PAYER"


class Client(threading.Thread):
    rest_seconds = 0.2

    def __init__(self, ports: list[int], seed: int, token: str = "") -> None:
        super().__init__(daemon=True)
        self.ports, self.token, self.random = ports, token, random.Random(seed)
        self.statuses: Counter[int] = Counter()
        self.stopping = threading.Event()

    def run(self) -> None:
        while not self.stopping.wait(self.rest_seconds):
            with suppress(OSError, HTTPException, WebSocketException):
                self.act()

    def stop(self) -> None:
        self.stopping.set()
        self.join()

    def act(self) -> None:
        raise NotImplementedError

    def post(self, path: str, body: dict[str, Any]) -> bool:
        """Says whether it was acknowledged."""
        headers = {"Authorization": f"Bearer {self.token}", "Content-Type": "application/json"}
        with closing(HTTPConnection("127.0.0.1", self.random.choice(self.ports), timeout=PATIENCE_SECONDS)) as link:
            link.request("POST", path, json.dumps(body), headers)
            status = link.getresponse().status
        self.statuses[status] += 1
        return status == 201


class Bidder(Client):
    """Rebids a unit again and again. Each bid is known by its reason."""

    def __init__(self, ports: list[int], seed: int, token: str, duid: str, morning: Callable[[], datetime]) -> None:
        super().__init__(ports, seed, token)
        self.duid, self.morning, self.sent = duid, morning, 0
        self.acknowledged: dict[str, float] = {}

    def act(self) -> None:
        self.sent += 1
        reason, mw, at = f"Plant test {self.sent} of {self.duid}", self.random.randint(160, 200), self.morning()
        bands = [0, 0, 0, 200, 0, 0, 0, 0, 0, 200] if self.duid == "COAL" else [0, 0, 0, 0, 200, 0, 0, 0, 0, 0]
        periods = {"first": 1, "last": 288, "max_avail_mw": mw, "band_mw": bands}
        bid = {
            "duid": self.duid,
            "trading_date": at.date().isoformat(),
            "prices": PRICES,
            "ranges": [periods | {"ramp_up_mw_per_min": 100, "ramp_down_mw_per_min": 100}],
            "explanation": {"reason": reason, "event_at": (at - timedelta(minutes=1)).isoformat()},
        }
        if self.post("/api/v1/bids/", {"bids": [bid]}):
            self.acknowledged[reason] = mw


class Cashier(Client):
    """Records receipts, and sends each until it is acknowledged. Two cashiers send the same ones."""

    rest_seconds = 0.5

    def __init__(self, ports: list[int], seed: int, token: str) -> None:
        super().__init__(ports, seed, token)
        self.acknowledged: dict[str, Decimal] = {}

    def act(self) -> None:
        number = len(self.acknowledged) + 1
        reference, amount = f"Transfer {number}", Decimal(1000 + number) / 100
        receipt = {"participant": DEPOSITOR, "amount": str(amount), "reference": reference}
        if self.post("/api/v1/operations/payments/receipts/", receipt):
            self.acknowledged[reference] = amount


class Listener(Client):
    """Connects again whenever it is cut off, and says only which interval it last heard."""

    def __init__(self, ports: list[int], seed: int, since: datetime) -> None:
        super().__init__(ports, seed)
        self.last, self.connections = since, 0
        self.heard: list[tuple[datetime, str, float]] = []

    def act(self) -> None:
        address = f"ws://127.0.0.1:{self.random.choice(self.ports)}/ws/prices/?since={quote(self.last.isoformat())}"
        with connect(address, proxy=None, close_timeout=1) as socket:
            self.connections += 1
            while not self.stopping.is_set():
                with suppress(TimeoutError):
                    self._note(json.loads(socket.recv(0.5)))

    def _note(self, message: dict[str, Any]) -> None:
        self.last = datetime.fromisoformat(message["interval_end"])
        self.heard += [(self.last, region, prices["ENERGY"]) for region, prices in message["prices"].items()]
