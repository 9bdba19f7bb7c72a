"""The congestion information resource. A range stops at the last interval that is public."""

from typing import TypeVar

import msgspec
from rest_framework.request import Request
from rest_framework.response import Response

from apps.bulletin.congestion import forms, outages, selectors
from apps.bulletin.record_api import RecordView, described
from apps.bulletin.rules.congestion import records
from apps.core import clock
from apps.core.access import allow, anyone

TAG = "congestion"
FormT = TypeVar("FormT", bound=forms.WindowForm)


class WindowView(RecordView):
    def asked(self, form_class: type[FormT]) -> FormT:
        form = form_class(self.request.query_params, clock.now())
        self.checked(form)
        return form


@allow(anyone)
class Constraints(WindowView):
    @described(forms.TotalsForm, records.ConstraintTotal, TAG)
    def get(self, request: Request) -> Response:
        """Binding hours, marginal values and violations by constraint."""
        form = self.asked(forms.TotalsForm)
        return self.page_of(selectors.constraint_totals(form.window, **form.filters))


@allow(anyone)
class History(WindowView):
    pagination_class = None

    @described(forms.WindowForm, records.ConstraintPoint, TAG, operation_id="v1_congestion_constraint_history")
    def get(self, request: Request, constraint_id: str) -> Response:
        """One constraint by interval, or by trading day if the range is longer than a week."""
        form = self.asked(forms.WindowForm)
        selectors.check_known(constraint_id, form.now)
        return Response(msgspec.to_builtins(selectors.history(constraint_id, form.window)))


@allow(anyone)
class Intervals(WindowView):
    @described(forms.OutcomesForm, records.ConstraintOutcome, TAG)
    def get(self, request: Request) -> Response:
        """Constraints by interval, the latest first (NER 3.13.8(a)(5))."""
        form = self.asked(forms.OutcomesForm)
        return self.page_of(selectors.outcomes(form.window, **form.filters))


@allow(anyone)
class Violations(WindowView):
    @described(forms.ViolationsForm, records.BrokenLimit, TAG)
    def get(self, request: Request) -> Response:
        """Every limit that gave way, the latest first."""
        form = self.asked(forms.ViolationsForm)
        return self.page_of(selectors.violations(form.window, **form.filters))


@allow(anyone)
class Mispricing(WindowView):
    @described(forms.MispricingForm, records.Mispricing, TAG)
    def get(self, request: Request) -> Response:
        """Mis-pricing by connection point (NER 3.7A(b)(2))."""
        form = self.asked(forms.MispricingForm)
        return self.page_of(selectors.mispricing(form.window, **form.filters))


@allow(anyone)
class Outages(RecordView):
    @described(forms.OutagesForm, records.NetworkOutage, TAG)
    def get(self, request: Request) -> Response:
        """Network outages and the constraint sets that they invoke (NER 3.7A(b)(1))."""
        form = forms.OutagesForm(request.query_params)
        self.checked(form)
        return self.page_of(outages.outages(clock.now(), **form.cleaned_data))
