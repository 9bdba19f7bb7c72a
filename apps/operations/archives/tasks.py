from celery import shared_task
from celery.worker import state

from apps.core import outages
from apps.operations.archives.services import jobs


@shared_task
def run_next_import() -> None:
    with outages.endured("The imports queue"):
        jobs.run_next(should_stop=lambda: state.should_stop is not None)
