"""The web server, Celery's workers and beat: in one process, or each in its own."""
