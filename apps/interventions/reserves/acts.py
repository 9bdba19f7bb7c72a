"""The acts on reserves, and the effect of each in words."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from django.db.models import QuerySet

from apps.core.market_time import show
from apps.core.models import User
from apps.interventions.contracting.acts import Act, ContractForm
from apps.interventions.contracting.checks import span
from apps.interventions.reserves import forms, selectors, services
from apps.interventions.reserves.models import Activation, Call, Contract, PreActivation
from apps.interventions.reserves.serializers import (
    PreActivationSerializer,
    ReserveActivationSerializer,
    ReserveCallSerializer,
    ReserveContractSerializer,
    ReserveReportSerializer,
)

Service = Callable[..., Any]
CONTRACT = "operations/reserves/contracts/<int:pk>"
ACTIVATION = "operations/reserves/activations/<int:pk>"


def _calls(user: User) -> QuerySet[Call]:
    return selectors.calls()


def _called(call: Call) -> str:
    return f"{call.notice.title}\n\n{call.notice.body}"


def _terms(contract: Contract) -> str:
    terms = f"{contract} is {contract.stage}: {contract.mw:,} MW of {contract.kind} reserve"
    if contract.stage in ("withdrawn", "declined"):
        return f"{terms}."
    return (
        f"{terms} {span(contract.start_at, contract.end_at)}. Availability comes to ${contract.availability_cost:,}, "
        f"and each hour of full use to ${contract.usage_price * contract.mw:,}."
    )


def _readied(readied: PreActivation) -> str:
    return f"The provider and the market are told at {show(readied.issued_at)}. It costs ${readied.cost:,}."


def _used(activation: Activation) -> str:
    return (
        f"{activation.contract} gives {activation.mw:,} MW {span(activation.start_at, activation.end_at)}. "
        f"Usage of {activation.paid_mwh:,.3f} MWh costs ${activation.usage_cost:,}."
    )


def _all_used(activations: list[Activation]) -> str:
    return "\n".join([*map(_used, activations), f"In all, {sum(each.mw for each in activations):,} MW."])


def _reported(activation: Activation) -> str:
    return "\n".join(f"{heading}: {text}" for heading, text in activation.report)


def _on_contract(route: str, label: str, service: Service, form: type[ContractForm] = ContractForm) -> Act:
    name = f"reserve-{route.split('/')[-2]}"
    return Act(route, name, label, service, ReserveContractSerializer, _terms, selectors.contracts_visible_to, form)


def _on_activation(slug: str, label: str, service: Service, form: type[ContractForm] = ContractForm) -> Act:
    route, name = f"{ACTIVATION}/{slug}/", f"reserve-{slug}"
    return Act(
        route, name, label, service, ReserveActivationSerializer, _used, lambda user: selectors.activations(), form
    )


ACTS = (
    Act(
        "operations/reserves/calls/new/",
        "reserve-call",
        "Call for offers of reserve",
        services.call_for_offers,
        ReserveCallSerializer,
        _called,
        form=forms.ReserveCallForm,
    ),
    replace(
        _on_contract(
            "contracts/reserves/calls/<int:pk>/offer/", "Offer reserve", services.offer, forms.ReserveOfferForm
        ),
        rows=_calls,
    ),
    _on_contract("contracts/reserves/<int:pk>/withdraw/", "Withdraw the offer", services.withdraw),
    _on_contract(f"{CONTRACT}/accept/", "Enter into the contract", services.accept, forms.ReserveAcceptanceForm),
    _on_contract(f"{CONTRACT}/decline/", "Decline the offer", services.decline),
    _on_contract(f"{CONTRACT}/terminate/", "End the contract", services.terminate),
    replace(
        _on_contract(f"{CONTRACT}/pre-activate/", "Pre-activate", services.pre_activate),
        answer=PreActivationSerializer,
        effect=_readied,
    ),
    replace(
        _on_contract(f"{CONTRACT}/activate/", "Activate", services.activate, forms.ReserveActivationForm),
        answer=ReserveActivationSerializer,
        effect=_used,
    ),
    Act(
        "operations/reserves/activate-cheapest/",
        "reserve-activate-cheapest",
        "Activate in least-cost order",
        services.activate_cheapest,
        ReserveActivationSerializer,
        _all_used,
        form=forms.ReserveCheapestForm,
        gives_many=True,
    ),
    _on_activation("stand-down", "Stand down", services.end_activation),
    _on_activation(
        "confirm-delivery", "Confirm the energy delivered", services.confirm_delivery, forms.ReserveDeliveryForm
    ),
    replace(
        _on_activation("publish-report", "Publish the report", services.publish_report, forms.ReserveReportForm),
        answer=ReserveReportSerializer,
        effect=_reported,
    ),
)
