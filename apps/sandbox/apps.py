from django.apps import AppConfig


class SandboxConfig(AppConfig):
    name = "apps.sandbox"

    def ready(self) -> None:
        from apps.operations import schedule, timetable
        from apps.prudentials.defaults import jobs as defaults
        from apps.sandbox.scenarios import stepping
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
        from apps.sandbox.wem import running as wem
        from apps.wem.statements import jobs as wem_statements
        from apps.wem.timetable import MARKET_JOBS

        timetable.add_feed(stepping.feed)
        timetable.add_feed(telemetry.feed)
        timetable.add_feed(forecasts.feed)
        timetable.add_feed(bidders.feed)
        timetable.add_feed(constraints.feed)
        timetable.add_feed(conformance.feed)
        timetable.add_feed(planning.feed)
        timetable.add_feed(imported.feed)
        timetable.add_feed(wem.feed)
        schedule.put_first("billing", schedule.Job(back_office.SCENARIO_JOB, stepping.run_due, keeps_pace=True))
        schedule.put_first("billing", schedule.Job(back_office.OWN_JOB, back_office.run_due))
        schedule.stand_in("billing", defaults.run_due, back_office.watch_defaults)
        schedule.put_first("wem", schedule.Job(wem.JOB, wem.run_due))
        schedule.stand_in("billing", wem_statements.run_due, wem.once_caught_up(wem_statements.run_due))
        for run_due in MARKET_JOBS.values():
            schedule.stand_in("wem", run_due, wem.once_caught_up(run_due))
