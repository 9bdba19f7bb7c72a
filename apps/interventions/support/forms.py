"""An act's form, made from its serializer so that the page and the API take the same things."""

from datetime import datetime
from typing import Any

from django import forms
from msgspec.structs import asdict
from rest_framework import serializers

from apps.core.forms import MarketTimeField
from apps.core.market_time import show
from apps.core.models import User
from apps.interventions.support.acts import Act
from apps.interventions.support.models import Agreement, Need, SupportKind, Tender
from apps.interventions.support.selectors import programmes, tenders
from apps.interventions.support.services.common import LONGEST_TEXT
from apps.network import selectors as network
from apps.registration import selectors as registration

SPARE_STAGES = 3
STAGE_PARTS = ("start_at", "end_at", "flow_mw")


class ActForm(forms.Form):
    def __init__(self, data: Any, act: Act, subject: Any, user: User, at: datetime) -> None:
        super().__init__(data)
        self.subject, self.user, self.at = subject, user, at
        self.taken = {name: field for name, field in act.shape().fields.items() if name != "preview"}
        self.stage_count = 0
        for name, field in self.taken.items():
            self._add(name, field)
        if isinstance(subject, Tender):
            self.initial = {"terms_id": subject.latest_terms.pk, **asdict(subject.latest_terms.prices)}

    @property
    def plain_fields(self) -> list[forms.BoundField]:
        return [field for field in self.visible_fields() if not field.name.startswith("stage_")]

    @property
    def stage_rows(self) -> list[list[forms.BoundField]]:
        return [[self[f"stage_{row}_{part}"] for part in STAGE_PARTS] for row in range(self.stage_count)]

    def clean(self) -> dict[str, Any]:
        for row in self.stage_rows:
            if any(field.data for field in row):
                for field in row:
                    if not field.data:
                        self.add_error(field.name, "Fill this in, or clear the whole stage.")
        return self.cleaned_data

    def values(self) -> dict[str, Any]:
        """The service's arguments. What was left blank is left out."""
        given = {name: value for name, value in self.cleaned_data.items() if value not in (None, "")}
        values = {name: value for name, value in given.items() if name in self.taken}
        if "factors" in self.taken:
            values["factors"] = {
                name.removeprefix("factor_"): given[name] for name in given if name.startswith("factor_")
            }
        if "stages" in self.taken:
            rows = (row for row in self.stage_rows if row[0].name in given)
            values["stages"] = [
                dict(zip(STAGE_PARTS, (given[field.name] for field in row), strict=True)) for row in rows
            ]
        return values

    def _add(self, name: str, field: Any) -> None:
        if name == "factors":
            self._add_factors()
        elif name == "stages":
            self._add_stages()
        elif name == "tender_ids":
            self._add_tenders()
        elif name == "terms_id":
            self.fields[name] = forms.IntegerField(widget=forms.HiddenInput)
        elif (choices := self._choices(name)) is not None:
            coerce = int if isinstance(field, serializers.IntegerField) else str
            self.fields[name] = forms.TypedChoiceField(
                label=field.label, choices=choices, coerce=coerce, required=field.required
            )
        else:
            self.fields[name] = _field_like(field)

    def _choices(self, name: str) -> list[Any] | None:
        own = registration.trading_participant_ids(self.user)
        match name:
            case "kind":
                return list(SupportKind.choices)
            case "region":
                return [(region, region) for region in network.region_ids()]
            case "interconnector":
                return [
                    (line.id, f"{line.id}, {line.from_region} to {line.to_region}")
                    for line in network.interconnectors_at(self.at)
                ]
            case "participant":
                return [("", "The operator")] if self.user.is_operator else [(each, each) for each in own]
            case "duid":
                return [("", "None"), *((duid, duid) for duid in registration.units_at(self.at, participants=own))]
            case "instruction_id":
                instructions = self.subject.instructions.filter(end_at__gt=self.at)
                return [
                    (each.pk, f"{each}, from {show(each.start_at)}")
                    for each in instructions
                    if each.start_at < each.end_at
                ]
        return None

    def _add_factors(self) -> None:
        is_agreement = isinstance(self.subject, Agreement)
        present = self.subject.factors.last().factors if is_agreement else {self.subject.region_id: 1}
        for region in network.region_ids():
            self.fields[f"factor_{region}"] = forms.DecimalField(
                label=f"Benefit factor, {region}",
                required=False,
                min_value=0,
                max_value=1,
                decimal_places=4,
                initial=present.get(region),
            )

    def _add_stages(self) -> None:
        to_come = list(programmes.stages_of(self.subject).filter(start_at__gt=self.at)) if self.subject else []
        self.stage_count = len(to_come) + SPARE_STAGES
        for row in range(self.stage_count):
            fields = (
                MarketTimeField(label=f"Stage {row + 1} from", required=False),
                MarketTimeField(label="To", required=False),
                forms.FloatField(label="Flow, MW", required=False),
            )
            for part, field in zip(STAGE_PARTS, fields, strict=True):
                field.initial = getattr(to_come[row], part) if row < len(to_come) else None
                self.fields[f"stage_{row}_{part}"] = field

    def _add_tenders(self) -> None:
        """The least-cost choice is ticked. Nothing is listed while tenders are sealed."""
        need: Need = self.subject
        found = tenders.assess(need) if need.stage_at(self.at) == "assessing" else None
        choices = [
            (each.pk, f"{each}, {each.quantity:,} {need.measure} at ${each.annual_cost:,.0f} a year")
            for each in (found.conforming if found else ())
        ]
        self.fields["tender_ids"] = forms.TypedMultipleChoiceField(
            label="Tenders to accept",
            choices=choices,
            coerce=int,
            required=False,
            widget=forms.CheckboxSelectMultiple,
            initial=list(found.least_cost_ids) if found else [],
        )


def _field_like(field: Any) -> forms.Field:
    common: dict[str, Any] = {"label": field.label, "help_text": field.help_text or "", "required": field.required}
    match field:
        case serializers.BooleanField():
            return forms.BooleanField(label=common["label"], required=False)
        case serializers.DateTimeField():
            return MarketTimeField(**common)
        case serializers.DateField():
            return forms.DateField(widget=forms.DateInput({"type": "date"}), **common)
        case serializers.IntegerField():
            return forms.IntegerField(min_value=field.min_value, max_value=field.max_value, **common)
        case serializers.DecimalField():
            return forms.DecimalField(
                min_value=0, max_digits=field.max_digits, decimal_places=field.decimal_places, **common
            )
    widget = forms.Textarea({"rows": 2}) if field.max_length == LONGEST_TEXT else None
    return forms.CharField(max_length=field.max_length, widget=widget, **common)
