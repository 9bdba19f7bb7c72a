from datetime import datetime, timedelta
from typing import Any

from django import forms

from apps.core.forms import MarketTimeField
from apps.core.market_time import interval_containing
from apps.core.models import User
from apps.interventions.contracting.acts import ContractForm
from apps.interventions.contracting.fields import dollars, prose
from apps.interventions.reserves import selectors
from apps.interventions.reserves.models import Activation, Call, Contract
from apps.interventions.rules.reserves.costs import MINUTE
from apps.network.selectors import region_ids
from apps.registration import selectors as registration

USUAL_RUN = timedelta(hours=2)


class ReserveNeedForm(ContractForm):
    region = forms.ChoiceField(label="Region")
    mw = forms.IntegerField(label="MW", min_value=1)
    start_at = MarketTimeField(label="From")
    end_at = MarketTimeField(label="Until")

    def fit(self, subject: Any, user: User, at: datetime) -> None:
        self.choose_from("region", region_ids())
        self.fields["start_at"].initial = interval_containing(at)
        self.fields["end_at"].initial = interval_containing(at) + USUAL_RUN


class ReserveCallForm(ReserveNeedForm):
    closes_at = MarketTimeField(label="Offers close", required=False, help_text="If blank, when the term ends")
    reason = prose("Why reserve is needed (published)")
    sharing_region = forms.ChoiceField(label="Region that shares the cost", required=False)
    sharing_percent = forms.IntegerField(label="Its share, %", initial=0)

    def fit(self, subject: Any, user: User, at: datetime) -> None:
        super().fit(subject, user, at)
        self.choose_from("sharing_region", region_ids(), blank="None")


class ReserveCheapestForm(ReserveNeedForm):
    reason = prose("Circumstances (published)")


class ReserveOfferForm(ContractForm):
    participant = forms.ChoiceField(label="Provider")
    duid = forms.ChoiceField(label="Unit", required=False)
    mw = forms.IntegerField(label="MW")
    lead_minutes = forms.IntegerField(label="Lead time, minutes", initial=0)
    longest_run_minutes = forms.IntegerField(label="Longest run, minutes", initial=240)
    availability_price = dollars("Availability, $/MW a day", initial=0)
    pre_activation_price = dollars("Pre-activation, $/MW", initial=0)
    usage_price = dollars("Usage, $/MWh")
    not_otherwise_offered = forms.BooleanField(
        label="This reserve is not, and will not be, offered in the market (NER 3.20.3(h) to (l))"
    )

    def fit(self, subject: Call, user: User, at: datetime) -> None:
        participants = registration.trading_participant_ids(user)
        units = registration.units_at(at, participants=participants).values()
        self.choose_from("participant", participants)
        self.choose_from(
            "duid", [unit.duid for unit in units if unit.region == subject.region_id], "None: reduced demand"
        )


class ReserveAcceptanceForm(ContractForm):
    mw = forms.IntegerField(label="MW", required=False, help_text="If blank, as much as is still needed")
    consultation = prose("Consultation with the jurisdiction (NER 3.20.3(d))")


class ReserveActivationForm(ContractForm):
    mw = forms.IntegerField(label="MW", required=False, help_text="If blank, all of it")
    start_at = MarketTimeField(label="From")
    end_at = MarketTimeField(label="Until")
    reason = prose("Circumstances (published)")

    def fit(self, subject: Contract, user: User, at: datetime) -> None:
        start_at = max(selectors.earliest_start(subject, at), interval_containing(at))
        self.fields["start_at"].initial = start_at
        self.fields["end_at"].initial = min(start_at + subject.longest_run_minutes * MINUTE, subject.end_at)


class ReserveDeliveryForm(ContractForm):
    delivered_mwh = forms.DecimalField(label="Delivered, MWh", max_digits=12, decimal_places=3)

    def fit(self, subject: Activation, user: User, at: datetime) -> None:
        self.fields["delivered_mwh"].initial = round(subject.paid_mwh, 3)


class ReserveReportForm(ContractForm):
    latest_time_basis = prose("How the latest time was set, and why the market would not respond")
    departures = prose("Any departure from the processes of rule 4.8, and why", required=False)
