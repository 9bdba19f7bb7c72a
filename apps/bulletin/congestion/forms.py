from datetime import datetime, timedelta
from typing import Any

from django import forms

from apps.bulletin.congestion.outages import EVERY
from apps.bulletin.rules.congestion.windows import Window, ending_at
from apps.core import market_time
from apps.core.forms import MarketTimeField
from apps.network import selectors as network
from apps.network.outages.selectors import Status
from apps.registration import disclosure

SPANS = {
    "5m": ("One interval", market_time.INTERVAL),
    "1h": ("Hour", timedelta(hours=1)),
    "6h": ("6 hours", timedelta(hours=6)),
    "1d": ("Day", timedelta(days=1)),
    "3d": ("3 days", timedelta(days=3)),
    "7d": ("Week", timedelta(days=7)),
    "30d": ("30 days", timedelta(days=30)),
    "90d": ("90 days", timedelta(days=90)),
    "1y": ("Year", timedelta(days=365)),
}
USUAL_SPAN = "1d"


def _search(label: str) -> forms.CharField:
    return forms.CharField(label=label, required=False, max_length=100)


def _state() -> forms.ChoiceField:
    choices = [("", "Any"), ("binding", "Binding"), ("violated", "Violated")]
    return forms.ChoiceField(label="State", required=False, choices=choices)


class WindowForm(forms.Form):
    """A range of intervals. Results could give away a bid, so its `window` stops where they stop being public."""

    span = forms.ChoiceField(label="Span", required=False, choices=[(key, span[0]) for key, span in SPANS.items()])
    at = MarketTimeField(label="Up to", required=False)
    since = MarketTimeField(label="Or from", required=False)

    def __init__(self, data: Any, now: datetime) -> None:
        super().__init__({**data.dict(), "span": data.get("span") or USUAL_SPAN})
        self.now = now

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if given.get("since") and given.get("at") and given["since"] > given["at"]:
            self.add_error("since", "The range starts after it ends.")
        return given

    @property
    def asked(self) -> Window:
        given = self.cleaned_data
        last = market_time.interval_ending_by(given["at"] or disclosure.last_public_interval(self.now))
        if given["since"]:
            return Window(market_time.interval_ending_by(given["since"]), last)
        return ending_at(last, SPANS[given["span"]][1])

    @property
    def window(self) -> Window:
        return Window(self.asked.first, min(self.asked.last, disclosure.last_public_interval(self.now)))

    @property
    def filters(self) -> dict[str, str]:
        """What was asked for besides the range."""
        return {name: value for name, value in self.cleaned_data.items() if name not in WindowForm.base_fields}


class TotalsForm(WindowForm):
    search = _search("Constraint holds")
    state = _state()


class OutcomesForm(WindowForm):
    constraint = _search("Constraint")
    state = _state()


class ViolationsForm(WindowForm):
    search = _search("Limit holds")


class MispricingForm(WindowForm):
    region = forms.ChoiceField(label="Region", required=False)
    search = _search("Point or unit")

    def __init__(self, data: Any, now: datetime) -> None:
        super().__init__(data, now)
        choices = [("", "Any"), *((region, region) for region in network.region_ids())]
        self.fields["region"] = forms.ChoiceField(label="Region", required=False, choices=choices)


class OutagesForm(forms.Form):
    status = forms.ChoiceField(
        label="Status", required=False, choices=[("", "On or to come"), (EVERY, "All"), *Status.choices]
    )
    search = _search("Equipment or provider")
