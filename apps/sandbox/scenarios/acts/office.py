"""The step that jumps the clock over quiet time."""

from datetime import datetime

from apps.core import market_time
from apps.core.billing_time import DAY, day_at, week_start
from apps.dispatch.selectors.constraints import earliest_change
from apps.operations import services as operations
from apps.sandbox.models import RunStep
from apps.sandbox.rules.scenarios import timeline
from apps.sandbox.rules.scenarios.steps import Jump
from apps.sandbox.services import back_office
from apps.settlements.billing import terms


def jump(step: Jump, row: RunStep, at: datetime) -> None:
    """It never goes back. The week is the one in which the scenario opened."""
    week = week_start(day_at(row.run.opened_at))
    if step.to == "statements":
        landing_at = back_office.final_statements_at(week)
    elif step.to == "payment_day":
        landing_at = timeline.on(terms.calendar_of(week).payment_date, step.time)
    else:
        today = day_at(row.due_at or at)
        landing_at = timeline.on(today + DAY if step.to == "tomorrow" else today, step.time)
    if landing_at <= earliest_change(at):
        row.outcome = f"The clock had already reached {market_time.show(landing_at)}."
        return
    operations.set_clock(landing_at, by=None)
    row.until_at, row.outcome = landing_at, f"It landed at {market_time.show(landing_at)}."
