"""The market of `tests.markets` with something under way in each procedure, so that calls reach the services."""

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection

from apps.core import clock
from apps.dispatch.predispatch import services as predispatch
from apps.interventions.directions import services as directions
from apps.operations import schedule
from apps.registration import services as registration
from apps.registration.models import Participant
from apps.registration.rules.categories import Category
from apps.settlements.disputes import services as disputes
from tests import markets
from tests.auctions import sales
from tests.billing import weeks
from tests.compensation import matters
from tests.defaults import debts
from tests.markets import NOW, SET_UP
from tests.reserves import steps as reserves
from tests.site.roles import add_roles
from tests.support import steps as support

THEN = {"at": NOW, "by": None}


def build():
    """Each table's ids start at 1, whatever earlier tests drew from PostgreSQL's sequences."""
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), apps.get_models()):
            cursor.execute(statement)
    markets.build()
    _contracts()
    _trade()
    add_roles()
    registration.add_category(Participant.objects.get(id="BETA"), Category.CUSTOMER, **SET_UP)
    debts.guarantee("BETA", 1_000_000)
    debts.deposit("BETA", 1000)
    debts.in_default("ALPHA")
    predispatch.run_five_minute(clock.now())
    schedule.clear_backlog("publishing")


def _trade():
    matters.direct()
    matters.claim("BETA", 100_900)
    final = weeks.issue_final()
    statement = final.statements.get(participant="BETA")
    disputes.raise_dispute(statement, "The meter is wrong.", at=weeks.FINAL_AT, by=matters.user("beta"))
    event = directions.foresee("SOUTH", "security", "Too few machines are on.", NOW, **THEN)
    directions.record_test(event, True, "The need is regional.", **THEN)


def _contracts():
    support.agreement()
    support.lodge(support.open_need())
    reserves.declare_shortage()
    call = reserves.call()
    reserves.contract(call)
    reserves.offer(call)
    for participant in Participant.objects.all():
        registration.add_category(participant, Category.GENERATOR, **SET_UP)
        sales.participation.sign(participant.pk, **SET_UP)
    sales.announce()
