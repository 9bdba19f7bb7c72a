from datetime import date, datetime
from typing import Any

from django import forms

from apps.bulletin.rules.bids.choices import Choice
from apps.core import market_time
from apps.core.forms import MarketTimeField
from apps.core.products import Direction, Service
from apps.network import selectors as network
from apps.registration import disclosure
from apps.registration.rules.units import Fuel

ANY = [("", "Any")]
SIDES = {Direction.GEN: "Generation", Direction.LOAD: "Load", Direction.BIDIRECTIONAL: "Bidirectional"}
GROUPS = ("price", "fuel", "region", "participant", "unit")


class AnyCaseChoice(forms.ChoiceField):
    def __init__(self, label: str, choices: list[tuple[str, str]]) -> None:
        super().__init__(label=label, choices=choices, required=False)

    def to_python(self, value: Any) -> str:
        text = str(value or "").strip()
        return next((known for known, _ in self.widget.choices if known.casefold() == text.casefold()), text)


def _name(label: str, suggestions: str) -> forms.CharField:
    widget = forms.TextInput(attrs={"list": suggestions, "size": 12, "placeholder": "Any"})
    return forms.CharField(label=label, required=False, max_length=40, widget=widget)


class DayForm(forms.Form):
    """Without a day, it takes that of the interval asked for, or else the last that is public."""

    day = forms.DateField(
        label="Trading day",
        required=False,
        input_formats=["%Y-%m-%d", "%Y/%m/%d"],
        widget=forms.DateInput(attrs={"type": "date"}, format="%Y-%m-%d"),
    )
    participant = _name("Participant", "participant-names")
    unit = _name("Unit", "unit-names")

    def __init__(self, data: Any, now: datetime) -> None:
        super().__init__(data.copy())
        self.now = now
        if "region" in self.fields:
            regions = [(region, region) for region in network.region_ids()]
            self.fields["region"] = AnyCaseChoice("Region", ANY + regions)

    def clean_day(self) -> date | None:
        day = self.cleaned_data["day"]
        if day and not market_time.EARLIEST_YEAR <= day.year <= market_time.LATEST_YEAR:
            raise forms.ValidationError(f"Choose a day in {market_time.EARLIEST_YEAR} to {market_time.LATEST_YEAR}.")
        return day

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if given.get("at"):
            given["at"] = market_time.interval_ending_by(given["at"])
            own_day = market_time.trading_date_of(given["at"])
            given["day"] = given.get("day") or own_day
            if given["day"] != own_day:
                self.add_error("at", f"This interval is in the trading day of {own_day}, not {given['day']}.")
        given["day"] = given.get("day") or disclosure.last_public_date(self.now)
        self.data = {**{name: self.data.get(name) for name in self.data}, **self._as_understood()}
        return given

    def _as_understood(self) -> dict[str, Any]:
        """So that the page's controls show the day and the choices that were taken."""
        return {name: value for name, value in self.cleaned_data.items() if value}

    @property
    def choice(self) -> Choice:
        return Choice(**{name: self.cleaned_data.get(name, "") for name in Choice.__struct_fields__})


class PlantForm(DayForm):
    region = AnyCaseChoice("Region", ANY)
    fuel = AnyCaseChoice("Fuel", ANY + [(fuel.value, fuel.label) for fuel in Fuel])
    field_order = ["day", "region", "fuel"]


class BidsForm(PlantForm):
    service = AnyCaseChoice("Service", ANY + [(service.value, service.label) for service in Service])
    side = AnyCaseChoice("Side", ANY + [(side.value, label) for side, label in SIDES.items()])


class RebidsForm(BidsForm):
    search = forms.CharField(label="Reason holds", required=False, max_length=100)


class QuantitiesForm(BidsForm):
    at = MarketTimeField(label="Interval ending", required=False)


class TargetsForm(PlantForm):
    at = MarketTimeField(label="Interval ending", required=False)


class StackForm(BidsForm):
    service = AnyCaseChoice("Service", [(service.value, service.label) for service in Service])
    side = AnyCaseChoice("Side", [("", "Usual"), *((side.value, label) for side, label in SIDES.items())])
    by = AnyCaseChoice("Stack by", [(group, group.title()) for group in GROUPS])


class CurveForm(StackForm):
    by = None  # type: ignore[assignment]
    at = MarketTimeField(label="Interval ending")
