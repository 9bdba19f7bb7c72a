"""The embedded runtime: web server, Celery workers and beat in one process."""
