from datetime import datetime
from typing import Any

from django import forms

from apps.core import market_time
from apps.core.billing_time import DAY
from apps.core.forms import MarketTimeField
from apps.core.models import User
from apps.interventions.contracting.acts import ContractForm
from apps.interventions.contracting.fields import ListField, NamedListField, dollars, prose
from apps.interventions.restrictions import selectors
from apps.interventions.restrictions.models import Restriction
from apps.network.selectors import region_ids

EACH_HALF_HOUR = "One value for the whole period, or one for each half hour with spaces or lines between"


def _mw(label: str) -> ListField:
    return ListField(forms.IntegerField(), label=label, help_text=EACH_HALF_HOUR)


def _approval() -> forms.CharField:
    return forms.CharField(label="The jurisdiction's written notice", max_length=200, help_text="Its reference")


class RestrictionDeclarationForm(ContractForm):
    region = forms.ChoiceField(label="Region")
    start_at = MarketTimeField(label="From")
    end_at = MarketTimeField(label="Until")
    approval = _approval()
    mw = _mw("Expected reduction in demand, MW")
    reason = prose("Circumstances (published)")

    def fit(self, subject: Any, user: User, at: datetime) -> None:
        start_at = market_time.trading_day_start(market_time.trading_date_at(at) + DAY)
        self.choose_from("region", region_ids())
        self.fields["start_at"].initial, self.fields["end_at"].initial = start_at, start_at + DAY


class RestrictionRevisionForm(ContractForm):
    mw = _mw("Expected reduction in demand, MW")
    approval = _approval()

    def fit(self, subject: Restriction, user: User, at: datetime) -> None:
        self.fields["mw"].initial = " ".join(map(str, subject.schedule_mw))


class RestrictionCancellationForm(ContractForm):
    approval = _approval()


class RestrictionOfferForm(ContractForm):
    duid = forms.ChoiceField(label="Unit")
    mw = _mw("MW")
    prices = ListField(dollars(""), label="Price, $/MWh of capacity held", help_text=EACH_HALF_HOUR)

    def fit(self, subject: Restriction, user: User, at: datetime) -> None:
        self.choose_from("duid", selectors.eligible_units(subject, user, at))


class RestrictionRevocationForm(ContractForm):
    mw = forms.IntegerField(label="MW that can no longer be provided")


class RestrictionExpertForm(ContractForm):
    name = forms.CharField(label="Independent expert", max_length=200)


class RestrictionDeterminationForm(ContractForm):
    reductions_mwh = NamedListField(
        forms.DecimalField(max_digits=12, decimal_places=3),
        label="Each customer's reduction in demand, MWh",
        help_text="A participant's ID and a number on each line",
    )
    fees = dollars("The expert's fees, $ before GST")
    method = prose("The expert's method (published, so name no customer)")
