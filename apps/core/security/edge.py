"""The first thing that a request meets: who really sent it."""

from collections.abc import Awaitable, Callable
from ipaddress import IPv6Address, ip_address
from typing import Any

from asgiref.sync import iscoroutinefunction, markcoroutinefunction
from django.conf import settings
from django.http import HttpRequest, HttpResponse

FURTHER_HEADERS = {"Permissions-Policy": "camera=(), geolocation=(), microphone=(), payment=(), usb=()"}


def client_address(peer: str, forwarded_for: str) -> str:
    """Each trusted proxy adds its caller to X-Forwarded-For. Whatever stands before those, the client wrote."""
    hops = forwarded_for.split(",")
    if not 0 < settings.TRUSTED_PROXIES <= len(hops):
        return peer
    try:
        address = ip_address(_without_port(hops[-settings.TRUSTED_PROXIES].strip()))
    except ValueError:
        return peer
    return str(address.ipv4_mapped or address) if isinstance(address, IPv6Address) else str(address)


def _without_port(hop: str) -> str:
    if hop.startswith("["):
        return hop[1:].partition("]")[0]
    return hop.partition(":")[0] if hop.count(":") == 1 else hop


class EdgeMiddleware:
    """Puts the client's address in REMOTE_ADDR, and lets a health check call the server by any name."""

    sync_capable = async_capable = True

    def __init__(self, get_response: Callable[[HttpRequest], Any]) -> None:
        self.get_response = get_response
        if iscoroutinefunction(get_response):
            markcoroutinefunction(self)

    def __call__(self, request: HttpRequest) -> Any:
        meta = request.META
        meta["REMOTE_ADDR"] = client_address(meta.get("REMOTE_ADDR", ""), meta.get("HTTP_X_FORWARDED_FOR", ""))
        if request.path in settings.PROBE_PATHS:
            meta["HTTP_HOST"] = "localhost"
        response = self.get_response(request)
        return _when_ready(response) if iscoroutinefunction(self) else _with_headers(response)


async def _when_ready(response: Awaitable[HttpResponse]) -> HttpResponse:
    return _with_headers(await response)


def _with_headers(response: HttpResponse) -> HttpResponse:
    for name, value in FURTHER_HEADERS.items():
        response.headers.setdefault(name, value)
    return response
