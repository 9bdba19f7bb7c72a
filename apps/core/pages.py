"""What pages share."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.forms import BaseForm
from django.http import HttpRequest

from apps.core.errors import Invalid, Refused

ROWS_PER_PAGE = 50


def page_of(request: HttpRequest, rows: QuerySet[Any] | list[Any]) -> "Page[Any]":
    return Paginator(rows, ROWS_PER_PAGE).get_page(request.GET.get("page"))


@contextmanager
def refusal_on(form: BaseForm) -> Iterator[None]:
    """Shows a service's refusal on the form, each problem at its field if it names one."""
    try:
        yield
    except Invalid as invalid:
        for problem in invalid.problems:
            field = next((part for part in problem.source.split(".") if part in form.fields), None)
            form.add_error(field, problem.message)
    except Refused as refusal:
        form.add_error(None, str(refusal))


@contextmanager
def refusal_as_message(request: HttpRequest) -> Iterator[None]:
    """Shows a service's refusal on the next page."""
    try:
        yield
    except Refused as refusal:
        messages.error(request, str(refusal))
