"""Imports, before any thread starts, what Celery would otherwise import on first use.

Its packages import their own modules in circles. Two threads that enter one circle at different points deadlock,
and Python then fails one of the imports.
"""

import pkgutil
from importlib import import_module

WHOLE_PACKAGES = ("celery.app", "celery.events", "celery.worker", "kombu.transport.virtual", "kombu.utils")
MODULES = (
    "celery.concurrency.solo",
    "celery.utils.saferepr",
    "celery.utils.timer2",
    "kombu.asynchronous",
    "kombu.message",
    "kombu.mixins",
    "kombu.transport.memory",
    "kombu.transport.redis",
)


def import_celery() -> None:
    for name in WHOLE_PACKAGES:
        for module in pkgutil.walk_packages(import_module(name).__path__, prefix=f"{name}."):
            import_module(module.name)
    for name in MODULES:
        import_module(name)
