from django.apps import AppConfig


class SandboxConfig(AppConfig):
    name = "apps.sandbox"

    def ready(self) -> None:
        from apps.operations import schedule, timetable
        from apps.sandbox.services import (
            back_office,
            bidders,
            conformance,
            constraints,
            forecasts,
            imported,
            planning,
            telemetry,
        )

        timetable.add_feed(telemetry.feed)
        timetable.add_feed(forecasts.feed)
        timetable.add_feed(bidders.feed)
        timetable.add_feed(constraints.feed)
        timetable.add_feed(conformance.feed)
        timetable.add_feed(planning.feed)
        timetable.add_feed(imported.feed)
        schedule.put_first("billing", schedule.Job("The sandbox's meters and payers", back_office.run_due))
