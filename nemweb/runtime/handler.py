"""Django's ASGI handler, made to keep its speed under load."""

from typing import Any

from asgiref.sync import sync_to_async
from django.conf import settings
from django.core.handlers.asgi import ASGIHandler
from django.http import HttpRequest, HttpResponseBase, JsonResponse

from nemweb.runtime.admission import Admission, Overloaded

PLACES = 2
MOST_WAITING = 1000
PLACE_SECONDS = 0.5
BIDDING_PATHS = ("/NEMWholesale/bidding/", "/api/v1/bids/", "/api/v1/wem/desk/")


class Handler(ASGIHandler):
    """A request crosses to its thread once, and not for each middleware. Bids are admitted before all else."""

    def __init__(self) -> None:
        self.load_middleware(is_async=False)
        self.admission = Admission(PLACES, MOST_WAITING, PLACE_SECONDS)

    async def get_response_async(self, request: Any) -> HttpResponseBase:
        respond = sync_to_async(self.get_response)
        if request.path in settings.PROBE_PATHS or request.path.startswith(settings.STATIC_URL):
            return await respond(request)
        try:
            async with self.admission.place(is_urgent=_is_a_bid(request)):
                return await respond(request)
        except Overloaded:
            problem = {"source": "", "detail": "The server is overloaded. Try again shortly.", "clause": ""}
            return JsonResponse({"errors": [problem]}, status=503, headers={"Retry-After": "5"})


def _is_a_bid(request: HttpRequest) -> bool:
    return request.method == "POST" and request.path.startswith(BIDDING_PATHS)
