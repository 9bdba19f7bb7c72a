from celery import shared_task

from apps.core import clock
from apps.network.losses import services


@shared_task
def watch_loss_factors() -> None:
    services.watch_year(clock.now())
