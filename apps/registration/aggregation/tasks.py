from celery import shared_task

from apps.core import clock
from apps.registration.aggregation import services


@shared_task
def watch_aggregations() -> None:
    services.watch(clock.now())
