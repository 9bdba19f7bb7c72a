"""What each kind of step does, through the same services as the pages, and where to see its effect."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from django.urls import reverse

from apps.core.approvals.gate import AwaitsApproval
from apps.sandbox.models import RunStep
from apps.sandbox.rules.scenarios import operator_steps, steps
from apps.sandbox.rules.scenarios.steps import Step
from apps.sandbox.scenarios.acts import defaults, interventions, network, office

Act = Callable[[Any, RunStep, datetime], None]

# Weather, prices asked and a refusal to pay need no act: the simulation reads their times.
ACTS: dict[type[Step], tuple[Act | None, str]] = {
    steps.Temperature: (None, "predispatch"),
    steps.Wind: (None, "predispatch"),
    steps.Demand: (None, "predispatch"),
    steps.PriceUp: (None, "monitored-rebids"),
    steps.StopPaying: (None, "credit-watch"),
    steps.Trip: (network.tell_of_trip, "dashboard"),
    steps.LineOutage: (network.take_line_out, "outages"),
    steps.Guarantee: (defaults.lodge_guarantee, "credit-watch"),
    steps.ResumePaying: (defaults.resume_paying, "payment-days"),
    steps.Assess: (None, "seven-day-outlook"),
    steps.Jump: (office.jump, "billing"),
    operator_steps.LocalFcas: (network.require_local_fcas, "invocations"),
    operator_steps.CallNotice: (defaults.call, "call-notices"),
    operator_steps.Administration: (defaults.record_administration, "defaults"),
    operator_steps.DefaultNotice: (defaults.give_notice, "defaults"),
    operator_steps.SuspendParticipant: (defaults.suspend, "defaults"),
    operator_steps.LastResort: (defaults.appoint_last_resort, "defaults"),
    operator_steps.LiftSuspension: (defaults.lift, "defaults"),
    operator_steps.ContractReserve: (interventions.contract_reserve, "reserve-desk"),
    operator_steps.ActivateReserve: (interventions.activate_reserve, "reserve-desk"),
    operator_steps.ShedLoad: (interventions.shed_load, "price-desk"),
    operator_steps.RestoreLoad: (interventions.restore_load, "price-desk"),
    operator_steps.ForeseeDirection: (interventions.foresee_direction, "manage-interventions"),
    operator_steps.Direct: (interventions.direct, "manage-interventions"),
    operator_steps.SuspendMarket: (interventions.suspend_market, "price-desk"),
    operator_steps.ResumeMarket: (interventions.resume_market, "price-desk"),
}


def perform(row: RunStep, at: datetime) -> None:
    """An act may note its outcome and a link on the row, which the caller saves."""
    if act := ACTS[type(row.step)][0]:
        try:
            act(row.step, row, at)
        except AwaitsApproval as awaited:
            row.outcome, row.link = str(awaited), awaited.request.get_absolute_url()


def page_for(step: Step) -> str:
    return reverse(ACTS[type(step)][1])
