from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms

from apps.auctions.models import ExclusionGround, Lot
from apps.auctions.rules.orders import HIGHEST_PRICE, MOST_LINKED, MOST_ORDERS, MOST_UNITS
from apps.auctions.rules.products import MOST_LOTS, LotTerms
from apps.auctions.selectors import auctions
from apps.core.forms import MarketTimeField
from apps.network import selectors as network
from apps.registration.acting import LONGEST_LINE
from apps.registration.models import Participant


def price_field(**options: Any) -> forms.DecimalField:
    return forms.DecimalField(min_value=0, max_value=HIGHEST_PRICE, decimal_places=2, **options)


def line_field(label: str) -> forms.CharField:
    return forms.CharField(label=label, max_length=LONGEST_LINE, widget=forms.TextInput(attrs={"size": 48}))


class ProductSelects(forms.SelectMultiple):
    """The page draws one select for each linked product. Blank ones are left out."""

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[str]:
        return [code for code in super().value_from_datadict(data, files, name) or () if code]


class OrderForm(forms.Form):
    products = forms.MultipleChoiceField(widget=ProductSelects)
    units = forms.IntegerField(min_value=1, max_value=MOST_UNITS, widget=forms.NumberInput({"aria-label": "Units"}))
    price = price_field(widget=forms.NumberInput({"aria-label": "Price in dollars"}))

    def __init__(self, *args: Any, lots: Sequence[Lot], most_products: int, **options: Any) -> None:
        super().__init__(*args, **options)
        self.most_products = most_products
        self.choices = [(lot.product_id, str(lot.product)) for lot in lots]
        self.fields["products"].choices = self.choices  # type: ignore[attr-defined]

    def chosen(self) -> list[str]:
        return list(self["products"].value() or [""])[:MOST_LINKED]

    def clean_products(self) -> tuple[str, ...]:
        if len(self.cleaned_data["products"]) > self.most_products:
            raise forms.ValidationError(f"Choose at most {self.most_products}.")
        return tuple(self.cleaned_data["products"])


OrderFormSet = forms.formset_factory(OrderForm, max_num=MOST_ORDERS, validate_max=True, absolute_max=2 * MOST_ORDERS)


class AnnouncementForm(forms.Form):
    tranche = forms.IntegerField()
    opens_at = MarketTimeField(label="Opens, if not at once", required=False)
    closes_at = MarketTimeField(label="Closes")
    fee_percent = forms.DecimalField(label="Fee, % of distributions", max_digits=4, decimal_places=2)


class LotForm(forms.Form):
    """A row with no new units is left out. One with 0 takes only holders' offers."""

    exporter = forms.CharField(max_length=20, widget=forms.HiddenInput)
    importer = forms.CharField(max_length=20, widget=forms.HiddenInput)
    quarter = forms.CharField(max_length=6, widget=forms.HiddenInput)
    total_units = forms.IntegerField(required=False, widget=forms.NumberInput({"aria-label": "Units in all"}))
    units = forms.IntegerField(required=False, widget=forms.NumberInput({"aria-label": "New units on sale"}))
    reserve_price = price_field(required=False, widget=forms.NumberInput({"aria-label": "Reserve price"}))

    def terms(self) -> LotTerms | None:
        given = self.cleaned_data
        if given.get("units") is None:
            return None
        place = (given["exporter"], given["importer"], given["quarter"])
        return LotTerms(*place, given["total_units"] or 0, given["units"], given["reserve_price"] or Decimal(0))


LotFormSet = forms.formset_factory(LotForm, extra=0, max_num=2 * MOST_LOTS, absolute_max=2 * MOST_LOTS)


def participant_field() -> forms.ChoiceField:
    return forms.ChoiceField(choices=lambda: [("", "Choose…"), *Participant.objects.values_list("id", "id")])


def region_field(label: str) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=lambda: [(region, region) for region in network.region_ids()])


class ParticipantForm(forms.Form):
    participant = participant_field()


class ExclusionForm(ParticipantForm):
    ground = forms.ChoiceField(choices=ExclusionGround.choices)
    reason = line_field("Particulars, which it will see")


class TerminationForm(ParticipantForm):
    reason = line_field("Reason, which it will see")


class MarginForm(ParticipantForm):
    amount = forms.DecimalField(
        label="Dollars received", help_text="Negative to return", max_digits=12, decimal_places=2
    )
    reference = line_field("Bank reference")


class CancellationForm(forms.Form):
    auction = forms.TypedChoiceField(coerce=int, choices=lambda: [(each.pk, str(each)) for each in auctions.pending()])
    reason = line_field("Reason, for the notice")


class ResumptionForm(forms.Form):
    exporter = region_field("From")
    importer = region_field("To")
    approval = line_field("The settlement residue committee's approval")


class SuspensionForm(ResumptionForm):
    end_at = MarketTimeField(label="Until")
    reason = line_field("Reason, for the notice")
