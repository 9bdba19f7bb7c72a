"""What happens in a kept database: the demo and its WEM, a direction, every queue's work, and a disputed bill."""

from apps.core import accounts, clock, wall_clock
from apps.core.models import User
from apps.operations import schedule
from apps.sandbox import services
from apps.sandbox.rules.scenarios import timeline
from apps.sandbox.scenarios import library, running
from apps.sandbox.services import simulation
from apps.sandbox.wem import running as wem
from apps.settlements.billing import selectors as billing
from apps.settlements.disputes import services as disputes

SCENARIO = "direction"


def play(password):
    """Gives the trader's token."""
    script = library.named(SCENARIO)
    services.create_demo(timeline.opening_of_new_demo(script.heading, wall_clock.now()), days_back=0)
    running.start(script, at=clock.now(), by=None)
    while wem.run_due(clock.now()):
        pass
    list(simulation.advance(3))
    _one_turn_of("forecasts", "assessments", "studies", "publishing", "messages")
    list(simulation.play_out())
    schedule.clear_backlog("billing")
    schedule.clear_backlog("publishing")
    at, users = clock.now(), {user.username: user for user in User.objects.all()}
    _dispute(users["trader"], users["operator"], at)
    for name in ("operator", "trader"):
        accounts.set_password(users[name], password, at=at, by=None)
    token = accounts.issue_token(users["trader"], name="kept", at=at, by=None)
    _one_turn_of("messages")
    return token


def _one_turn_of(*queues):
    for queue in queues:
        for job in schedule.QUEUES[queue]:
            job.run(clock.now())


def _dispute(trader, operator, at):
    statement = billing.issued_statements().filter(participant="PARDALOTE").latest("pk")
    dispute = disputes.raise_dispute(statement, "The energy looks low.", at=at, by=trader)
    disputes.reply(dispute, "We are checking the meter.", at=at, by=operator)
