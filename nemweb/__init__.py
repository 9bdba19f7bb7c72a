"""The project: settings, URLs, ASGI, Celery and the embedded runtime."""

__version__ = "0.1.0"
