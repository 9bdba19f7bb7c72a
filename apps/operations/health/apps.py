from django.apps import AppConfig


class HealthConfig(AppConfig):
    name = "apps.operations.health"

    def ready(self) -> None:
        from apps.operations.health import pulses

        pulses.listen()
