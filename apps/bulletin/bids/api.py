"""Past days' bids. A day that is still confidential is a 404 that says when it will be public."""

from typing import TypeVar

import msgspec
from rest_framework.request import Request
from rest_framework.response import Response

from apps.bulletin.bids import forms
from apps.bulletin.bids.selectors import charts, days, lists
from apps.bulletin.record_api import RecordView, described
from apps.bulletin.rules.bids import records
from apps.bulletin.rules.bids.stacks import OfferStep
from apps.core import clock
from apps.core.access import allow, anyone

TAG = "published bids"
FormT = TypeVar("FormT", bound=forms.DayForm)


class DayView(RecordView):
    def asked(self, form_class: type[FormT]) -> FormT:
        form = form_class(self.request.query_params, clock.now())
        self.checked(form)
        days.check_public(form.choice.day, form.now)
        return form


@allow(anyone)
class Stack(DayView):
    @described(forms.StackForm, charts.BidStack, TAG, many=False)
    def get(self, request: Request) -> Response:
        """Available MW across a day, by price, fuel, region, participant or unit. As CSV, a row for each interval."""
        form = self.asked(forms.StackForm)
        stack = charts.Offers(form.choice).stack(form.cleaned_data["by"] or "price")
        return Response(stack.rows() if request.accepted_renderer.format == "csv" else msgspec.to_builtins(stack))


@allow(anyone)
class Curve(DayView):
    pagination_class = None

    @described(forms.CurveForm, OfferStep, TAG)
    def get(self, request: Request) -> Response:
        """One interval's available bands, in merit order."""
        form = self.asked(forms.CurveForm)
        return Response(msgspec.to_builtins(charts.Offers(form.choice).curve(form.cleaned_data["at"])))


@allow(anyone)
class Bids(DayView):
    @described(forms.BidsForm, records.FinalBid, TAG)
    def get(self, request: Request) -> Response:
        """The final bids in force, with their prices (NER 3.13.4(p)(2), (3))."""
        return self.page_of(lists.final_bids(self.asked(forms.BidsForm).choice), spread=["prices", "referred_prices"])


@allow(anyone)
class Quantities(DayView):
    @described(forms.QuantitiesForm, records.BidInterval, TAG)
    def get(self, request: Request) -> Response:
        """Each bid's quantities and ramp rates by interval (NER 3.13.4(p)(4))."""
        form = self.asked(forms.QuantitiesForm)
        return self.page_of(lists.quantities(form.choice, form.cleaned_data["at"]), spread=["band_mw"])


@allow(anyone)
class Rebids(DayView):
    @described(forms.RebidsForm, records.PublishedRebid, TAG)
    def get(self, request: Request) -> Response:
        """Every rebid for the day, the earliest first (NER 3.13.4(p)(1))."""
        form = self.asked(forms.RebidsForm)
        return self.page_of(lists.rebids(form.choice, form.cleaned_data["search"]))


@allow(anyone)
class Inflexibility(DayView):
    @described(forms.PlantForm, records.InflexibleSpell, TAG)
    def get(self, request: Request) -> Response:
        """Fixed loading and its reasons (NER 3.13.4(p)(6))."""
        return self.page_of(lists.inflexible(self.asked(forms.PlantForm).choice))


@allow(anyone)
class Targets(DayView):
    @described(forms.TargetsForm, records.UnitInterval, TAG)
    def get(self, request: Request) -> Response:
        """Targets, semi-dispatch caps, forecasts and telemetered ramp rates (NER 3.13.4(p)(5), (7), (q))."""
        form = self.asked(forms.TargetsForm)
        return self.page_of(lists.unit_intervals(form.choice, form.cleaned_data["at"]))


@allow(anyone)
class SemiScheduled(DayView):
    @described(forms.PlantForm, records.SemiScheduledTotal, TAG)
    def get(self, request: Request) -> Response:
        """Semi-scheduled availability by region and interval (NER 3.13.4(p)(8))."""
        return self.page_of(lists.semi_scheduled(self.asked(forms.PlantForm).choice))


@allow(anyone)
class Irregularities(DayView):
    @described(forms.DayForm, records.Irregularity, TAG)
    def get(self, request: Request) -> Response:
        """Non-conforming units and failed runs (NER 3.13.4(w))."""
        return self.page_of(lists.irregularities(self.asked(forms.DayForm).choice))
