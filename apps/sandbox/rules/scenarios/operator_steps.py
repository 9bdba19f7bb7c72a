"""The steps that the operator takes. They can be left to a student."""

from typing import Annotated, Literal

from msgspec import Meta

from apps.core.products import Service
from apps.sandbox.rules.scenarios.steps import Lasting, Megawatts, Step

Reason = Annotated[str, Meta(min_length=1, max_length=200)]


class LocalFcas(Lasting, frozen=True, kw_only=True, tag="local_fcas"):
    region: str
    mw: Megawatts
    services: Annotated[tuple[Service, ...], Meta(min_length=1, max_length=10)] = (Service.RAISEREG, Service.LOWERREG)
    is_operators = True

    def __str__(self) -> str:
        return f"Require {self.mw:,} MW of {', '.join(self.services)} within {self.region}"


class DefaultStep(Step, frozen=True, kw_only=True):
    participant: str
    is_operators = True
    needs_books = True


class CallNotice(DefaultStep, frozen=True, kw_only=True, tag="call_notice"):
    says = "Give {participant} a call notice"


class Administration(DefaultStep, frozen=True, kw_only=True, tag="record_administration"):
    says = "Record that an administrator has been appointed to {participant}"


class DefaultNotice(DefaultStep, frozen=True, kw_only=True, tag="default_notice"):
    says = "Give {participant} a default notice"


class SuspendParticipant(DefaultStep, frozen=True, kw_only=True, tag="suspend_participant"):
    says = "Suspend {participant}"


class LastResort(DefaultStep, frozen=True, kw_only=True, tag="last_resort"):
    retailer: str
    says = "Hand the customers of {participant} to {retailer}"


class LiftSuspension(DefaultStep, frozen=True, kw_only=True, tag="lift_suspension"):
    says = "Record the remedy, and lift the suspension of {participant}"


class RegionalStep(Step, frozen=True, kw_only=True):
    region: str
    is_operators = True


class ContractReserve(RegionalStep, frozen=True, kw_only=True, tag="contract_reserve"):
    """A call, the participant's offer to cut demand, and its acceptance. PASA must have declared a lack of reserve."""

    participant: str
    mw: Megawatts
    price: Annotated[int, Meta(ge=0, le=100_000)]
    hours: Annotated[int, Meta(ge=1, le=24)] = 6
    says = "Contract {mw:,} MW of emergency reserve in {region} from {participant}, at ${price:,}/MWh"


class ActivateReserve(RegionalStep, frozen=True, kw_only=True, tag="activate_reserve"):
    mw: Megawatts
    until: str
    says = "Activate {mw:,} MW of emergency reserve in {region}"


class ShedLoad(RegionalStep, frozen=True, kw_only=True, tag="shed_load"):
    mw: Megawatts
    says = "Shed {mw:,} MW of load in {region}"


class RestoreLoad(RegionalStep, frozen=True, kw_only=True, tag="restore_load"):
    says = "Restore the load that was shed in {region}"


class ForeseeDirection(RegionalStep, frozen=True, kw_only=True, tag="foresee_direction"):
    reason: Reason
    latest: str
    says = "Warn {region} of a direction for security, at {latest} at the latest"


class Direct(Step, frozen=True, kw_only=True, tag="direct"):
    unit: str
    mw: Megawatts
    until: str
    reason: Reason = "The power system would not otherwise be secure."
    intervention_pricing: bool = True
    says = "Direct {unit} to generate at least {mw:,} MW"
    is_operators = True


class SuspendMarket(RegionalStep, frozen=True, kw_only=True, tag="suspend_market"):
    reason: Reason
    ground: Literal["black_system", "jurisdiction", "inoperable"] = "inoperable"
    says = "Suspend the market in {region}, and price it from the schedule"


class ResumeMarket(RegionalStep, frozen=True, kw_only=True, tag="resume_market"):
    says = "Resume the market in {region}"
