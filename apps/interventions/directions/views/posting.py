"""For pages with several forms, each sent by a button named `act`."""

from django.http import HttpRequest, QueryDict


def posted(request: HttpRequest, *acts: str) -> QueryDict | None:
    return request.POST if request.POST.get("act") in acts else None
