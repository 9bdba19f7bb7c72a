"""The acts on mandatory restrictions, and the effect of each in words."""

from collections.abc import Callable
from typing import Any

from django.db.models import QuerySet

from apps.core.models import User
from apps.interventions.contracting.acts import Act, ContractForm
from apps.interventions.contracting.checks import span
from apps.interventions.restrictions import forms, selectors, services
from apps.interventions.restrictions.models import Offer, Restriction
from apps.interventions.restrictions.serializers import RestrictionOfferSerializer, WholeRestrictionSerializer

Service = Callable[..., Any]


def _periods(user: User) -> QuerySet[Restriction]:
    return selectors.restrictions()


def _held(offer: Offer) -> str:
    terms = offer.terms
    return (
        f"{offer} of {offer.unit_id} stands at up to {max(terms.offered_mw):,} MW. "
        f"{terms.accepted_mwh:,.1f} MWh of it is accepted, for ${terms.cost:,.2f}."
    )


def _standing(restriction: Restriction) -> str:
    lacking_mw = max((each.schedule_mw - each.accepted_mw for each in selectors.half_hours(restriction)), default=0)
    cover = (
        f"Up to {lacking_mw:,.0f} MW of the schedule is not covered." if lacking_mw > 0 else "The schedule is covered."
    )
    applies = f"{restriction} apply {span(restriction.start_at, restriction.end_at)}. {cover}"
    return "\n".join([applies, *map(_held, restriction.offers.order_by("pk"))])


def _appointed(restriction: Restriction) -> str:
    return f"The market is told that {restriction.expert} is to report by {restriction.expert_due_date}."


def _shared(restriction: Restriction) -> str:
    shares = services.determined_amounts(restriction, restriction.determinations.latest("pk"))
    return "\n".join(f"{each.participant} bears ${-each.dollars:,}." for each in shares if each.participant)


def _on_period(
    slug: str,
    label: str,
    service: Service,
    form: type[ContractForm] = ContractForm,
    effect: Callable[[Any], str] = _standing,
) -> Act:
    route, name = f"operations/restrictions/<int:pk>/{slug}/", f"restriction-{slug}"
    return Act(route, name, label, service, WholeRestrictionSerializer, effect, _periods, form)


def _on_offer(slug: str, label: str, service: Service, form: type[ContractForm] = ContractForm) -> Act:
    route, name = f"contracts/restrictions/offers/<int:pk>/{slug}/", f"restriction-{slug}"
    return Act(route, name, label, service, RestrictionOfferSerializer, _held, selectors.offers_visible_to, form)


ACTS = (
    Act(
        "operations/restrictions/new/",
        "restriction-declare",
        "Declare mandatory restrictions",
        services.declare,
        WholeRestrictionSerializer,
        _standing,
        form=forms.RestrictionDeclarationForm,
    ),
    Act(
        "contracts/restrictions/<int:pk>/offer/",
        "restriction-offer",
        "Make a restriction offer",
        services.offer,
        RestrictionOfferSerializer,
        _held,
        _periods,
        forms.RestrictionOfferForm,
    ),
    _on_period("revise", "Revise the schedule", services.revise, forms.RestrictionRevisionForm),
    _on_period("accept", "Accept offers at least cost", services.accept_offers),
    _on_period("cancel", "Cancel the restrictions", services.cancel, forms.RestrictionCancellationForm),
    _on_period("appoint", "Appoint the expert", services.appoint_expert, forms.RestrictionExpertForm, _appointed),
    _on_period(
        "determine",
        "Record the determination",
        services.record_determination,
        forms.RestrictionDeterminationForm,
        _shared,
    ),
    _on_offer("withdraw", "Withdraw what is not accepted", services.withdraw),
    _on_offer("revoke", "Revoke accepted capacity", services.revoke, forms.RestrictionRevocationForm),
)
