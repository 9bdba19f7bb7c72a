"""How a page and an endpoint answer when their act must wait.

Each files the request again, which does nothing unless the view's own transaction has undone it.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from rest_framework.response import Response

from apps.core.approvals import filing
from apps.core.approvals.gate import AwaitsApproval
from apps.core.approvals.serializers import ApprovalRequestSerializer

AWAITED = {202: ApprovalRequestSerializer}


def page(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Leads to the request's page."""

    @wraps(view)
    def answer(request: HttpRequest, *args: Any, **keywords: Any) -> HttpResponse:
        try:
            return view(request, *args, **keywords)
        except AwaitsApproval as awaited:
            messages.warning(request, "Nothing is done yet. It needs two operators, and the others have been told.")
            return redirect(filing.file(awaited.request))

    return answer


def endpoint(method: Callable[..., Response]) -> Callable[..., Response]:
    """Answers 202 with the request."""

    @wraps(method)
    def answer(*args: Any, **keywords: Any) -> Response:
        try:
            return method(*args, **keywords)
        except AwaitsApproval as awaited:
            return Response(ApprovalRequestSerializer(filing.file(awaited.request)).data, status=202)

    return answer
