"""The menu, and what else the layout needs. A visitor is offered only the pages whose policy admits them."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import msgspec
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import resolve, reverse

from apps.core import clock
from apps.core.access import Policy, allow, operators, overseers, policy_of, signed_in
from apps.interventions.compensation.selectors.matters import experts
from apps.registration.policies import members

SECTIONS: dict[str, dict[str, str]] = {
    "Market": {
        "Live": "dashboard",
        "Explore": "explore",
        "Bids": "published-bids",
        "Congestion": "congestion",
        "Constraints": "published-constraints",
        "Real prices": "real-prices",
        "Notices": "notices",
        "Documents": "documents",
        "Downloads": "downloads",
        "API": "api-docs",
    },
    "History": {
        "Regions": "history-regions",
        "Frequency control": "history-fcas",
        "Interconnectors": "history-interconnectors",
        "Units": "history-units",
        "Participants": "history-participants",
        "Daily": "statistics-daily",
        "Weekly": "statistics-weekly",
        "30-minute prices": "half-hour-prices",
        "Demand": "statistics-demand",
        "Ancillary services": "fcas-year",
        "Emissions": "emissions",
        "Emission factors": "emission-factors",
    },
    "Forecasts": {
        "Pre-dispatch": "predispatch",
        "Run to run": "predispatch-history",
        "Sensitivities": "predispatch-sensitivities",
        "Changes": "predispatch-changes",
        "Your schedule": "predispatch-schedule",
        "Seven days": "seven-day-outlook",
        "Two years": "reserve-calendar",
        "Outage what-if": "outage-study",
        "Reliability": "findings-reliability",
        "Energy adequacy": "findings-energy_adequacy",
        "Ten years": "findings-ten_year_outlook",
        "Demand": "demand-forecast",
        "Error": "forecast-accuracy",
    },
    "Events": {
        "Price limits": "price-limits",
        "Interventions": "intervention-events",
        "Emergency reserve": "reserves",
        "Support services": "support-home",
        "Compensation": "compensation-reports",
        "Leaderboard": "leaderboard",
        "Your directions": "directions",
        "Your reserve": "reserve-contracts",
        "Your support contracts": "support-contracts",
        "Your compensation": "compensation",
    },
    "Registers": {
        "Participants": "participants",
        "Units": "units",
        "Interconnectors": "network",
        "Loss factors": "loss-factors",
        "Aggregates": "aggregates",
    },
    "Trading": {"Desk": "desk", "Bid history": "bid-history", "Instructions": "instructions"},
    "Bidding": {
        "Files": "bid-upload",
        "Submissions": "submissions",
        "Defaults": "default-bids",
        "Late rebids": "late-rebids",
        "Commitment": "commitments",
        "PASA offers": "pasa-offers",
        "Energy limits": "energy-limits",
    },
    "Plant": {
        "Farms": "farms",
        "Demand response": "demand-response",
        "Forecast files": "forecast-files",
        "Conformance": "departures",
        "Telemetry": "telemetry",
        "Aggregation": "aggregations",
        "Network outages": "own-outages",
    },
    "Settlement": {
        "Statements": "statements",
        "Daily amounts": "settled-days",
        "Account": "settlement-account",
        "Payments": "payments",
        "Disputes": "disputes",
        "Reallocations": "reallocations",
        "Meter data": "meter-deliveries",
        "Prudentials": "prudentials",
        "Call notices": "call-notices",
        "Defaults": "defaults",
        "Residue units": "auction-portfolio",
        "Calendar": "billing-calendar",
        "Residues": "settled-residues",
        "Auctions": "auction-results",
        "Unaccounted-for energy": "ufe",
        "Contribution factors": "contribution-factors",
        "Credit limits": "credit-method",
    },
    "Company": {
        "Registration": "company",
        "Applications": "applications",
        "Users and tokens": "company-access",
        "Your account": "account",
    },
    "Operations": {
        "Console": "console",
        "Runs": "runs",
        "Pre-dispatch": "predispatch-runs",
        "PASA": "pasa-runs",
        "Constraints": "constraints",
        "Reliability": "studies",
        "Outages": "outages",
        "Network": "set-up-network",
        "Loss factors": "enter-loss-factors",
        "Applications": "application-queue",
        "Demand": "demand-assumptions",
        "Emission factors": "set-emission-factors",
        "Publications": "publications",
        "New notice": "write-notice",
        "New document": "publish-document",
        "Imports": "imports",
        "Settings": "settings",
        "Staff and security": "security",
        "System health": "system-health",
        "Approvals": "approvals",
        "Audit trail": "audit",
    },
    "Stress": {
        "Prices": "price-desk",
        "Directions": "manage-interventions",
        "Reserves": "reserve-desk",
        "Support services": "support-desk",
        "Compensation": "compensation-office",
        "Scenarios": "scenarios",
    },
    "Expert": {"Desk": "expert-desk"},
    "Finance": {
        "Billing": "billing",
        "Settled days": "day-balances",
        "Payments": "payment-days",
        "Ledger": "ledger",
        "Credit watch": "credit-watch",
        "Credit providers": "credit-providers",
        "Network providers": "network-providers",
        "Meters": "meter-standing",
        "Auctions": "operate-auctions",
    },
    "Monitoring": {
        "Attention": "monitoring",
        "Forecast against actual": "price-variations",
        "Quarters": "variation-quarters",
        "Prices above $5,000": "price-reports",
        "Late rebids": "monitored-rebids",
        "Audit trail": "monitored-audit",
    },
    "Inbox": {"Messages": "inbox", "Alerts": "user-alerts", "Email": "email-address"},
}
UNLISTED = {"Inbox"}  # the bell leads there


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
            "sections": [each for each in sections if each.label not in UNLISTED],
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
    return redirect("desk" if members(request.user) else "dashboard")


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
