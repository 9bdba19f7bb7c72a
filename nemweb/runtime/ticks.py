"""Beat's scheduler. A tick only tells a worker to look for what is due, so one that is not sent loses nothing."""

import logging
from contextlib import suppress
from typing import Any

from celery import beat

from apps.operations.health import pulses

logger = logging.getLogger(__name__)


class TickScheduler(beat.Scheduler):
    """Sends no tick to a queue that holds one, and never waits for a broker that is away."""

    producer: Any = None  # Celery's own would wait to connect
    is_cut_off = False

    def install_default_entries(self, data: Any) -> None:
        """No results are kept, so none need clearing."""

    def apply_entry(self, entry: Any, producer: Any = None) -> None:
        try:
            self._send(entry)
        except Exception as error:  # each transport has its own
            if not self.is_cut_off:
                logger.warning("Beat cannot reach the broker, and will keep trying: %s", error)
            self.is_cut_off = True
            self._disconnect()
        else:
            self.is_cut_off = False
            pulses.record(pulses.BEAT)

    def _send(self, entry: Any) -> None:
        if self.producer is None:
            self.producer = self.app.amqp.Producer(self.connection.ensure_connection(max_retries=0), auto_declare=False)
        if not self.producer.channel.queue_declare(entry.options["queue"]).message_count:
            self.apply_async(entry, producer=self.producer, advance=False)

    def _disconnect(self) -> None:
        self.producer = None
        with suppress(Exception):
            self.__dict__.pop("connection").release()
