"""The menu, and what else the layout needs. A visitor is offered only the pages whose policy admits them."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import msgspec
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import resolve, reverse

from apps.core import clock
from apps.core.access import Policy, allow, operators, overseers, policy_of, signed_in, user_of
from apps.interventions.compensation.selectors.matters import experts
from apps.registration.policies import members
from apps.wem.desks.selectors import trades_only_in_wem
from nemweb.menu import SECTIONS, UNLISTED, WEM_SECTIONS


@dataclass
class Link:
    label: str
    url: str
    pages: tuple["Link", ...] = ()


def layout(request: HttpRequest) -> dict[str, Any]:
    """The context of base.html."""
    sections = _sections(request)
    within = [(page, section) for section in sections for page in section.pages if _is_within(request.path, page.url)]
    page, section = max(within, key=lambda pair: len(pair[0].url), default=(None, None))
    state = clock.state()
    return {
        "menu": {
            "sections": _listed(sections, section),
            "section": section,
            "page": page,
        },
        "clock": state,
        "clock_json": msgspec.to_builtins(state),
    }


@allow(signed_in)
def home(request: HttpRequest) -> HttpResponse:
    """Where each role lands on signing in."""
    if operators(request.user):
        return redirect("console")
    if experts(request.user):
        return redirect("expert-desk")
    if overseers(request.user):
        return redirect("monitoring")
    if trades_only_in_wem(user_of(request), clock.now()):
        return redirect("wem-desk")
    return redirect("desk" if members(request.user) else "dashboard")


def _listed(sections: list[Link], current: Link | None) -> list[Link]:
    """The sections of the market that the visitor is in, and the way to the other."""
    if current and current.label in WEM_SECTIONS:
        return [*(each for each in sections if each.label in WEM_SECTIONS), Link("NEM", reverse("dashboard"))]
    hidden = UNLISTED | WEM_SECTIONS - {"WEM"}
    return [each for each in sections if each.label not in hidden]


def _sections(request: HttpRequest) -> list[Link]:
    if not hasattr(request, "user"):
        return []
    admits = cache(lambda policy: policy(request.user))
    sections = []
    for title in SECTIONS:
        pages = tuple(link for link, policy in _links(title) if admits(policy))
        if pages:
            sections.append(Link(title, pages[0].url, pages))
    return sections


@cache
def _links(title: str) -> list[tuple[Link, Policy]]:
    links = [Link(label, reverse(route)) for label, route in SECTIONS[title].items()]
    return [(link, policy_of(resolve(link.url).func)) for link in links]


def _is_within(path: str, url: str) -> bool:
    return path == url if url == "/" else path.startswith(url)
