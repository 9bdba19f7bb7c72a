"""For pages with several forms, each sent by a button named `act`."""

from django.http import HttpRequest, QueryDict

from apps.core.acts import count_act


def count_if_posted(request: HttpRequest) -> None:
    """Each form that is sent counts towards the limit of rate. Reading a page does not."""
    if request.method == "POST":
        count_act(request)


def posted(request: HttpRequest, *acts: str) -> QueryDict | None:
    return request.POST if request.POST.get("act") in acts else None
