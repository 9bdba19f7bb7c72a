from django.apps import AppConfig


class CapacityConfig(AppConfig):
    name = "apps.wem.capacity"

    def ready(self) -> None:
        from apps.wem.capacity import selectors
        from apps.wem.stem import advice

        advice.provide(selectors.warnings_for)
