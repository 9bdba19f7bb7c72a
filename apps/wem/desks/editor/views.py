"""The page of the editor. It sends through the API, which judges every submission."""

import calendar
from dataclasses import asdict
from datetime import date, datetime
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.core import clock
from apps.core.access import allow, user_of
from apps.core.models import User
from apps.registration import selectors as registration
from apps.registration.policies import members
from apps.wem.desks import links
from apps.wem.desks.editor import day_ahead, on_the_day
from apps.wem.desks.editor.sheet import Editor, Gate
from apps.wem.facilities import doors
from apps.wem.rules.wem_time import DAY

EDITORS = (day_ahead.BILATERAL, day_ahead.STEM, on_the_day.BALANCING, on_the_day.LFAS)


@allow(members)
def edit(request: HttpRequest, editor: Editor) -> HttpResponse:
    user, at = user_of(request), clock.now()
    day = doors.day_asked(request, editor.usual_day(at))
    own_ids, owners = set(registration.participants_of(user).values_list("pk", flat=True)), editor.subjects(day)
    own = {subject: owner for subject, owner in sorted(owners.items()) if owner in own_ids}
    subject = request.GET.get(editor.subject_field) or next(iter(own), "")
    if subject in owners and subject not in own:
        raise PermissionDenied(f"{subject} is not one of yours.")
    chosen = {editor.subject_field: subject} if subject in own else {}
    context = {
        "editor": editor,
        "editors": EDITORS,
        "day": day,
        "subject": subject[:40],
        "subjects": list(own),
        "earlier": links.to(editor.route, day - DAY, **chosen),
        "later": links.to(editor.route, day + DAY, **chosen),
    }
    if chosen:
        context |= _sheet(editor, subject, own[subject], day, user, at)
    return render(request, "wem/desks/editor.html", context)


def _sheet(editor: Editor, subject: str, owner: str, day: date, user: User, at: datetime) -> dict[str, Any]:
    sheet = editor.sheet(subject, day, at)
    state: dict[str, Any] = {
        "kind": editor.name,
        "url": f"/api/v1/wem/desk/{editor.name}-submissions/",
        "key": f"wem-draft {user.pk} {editor.name} {subject} {day}",
        "subject": {editor.subject_field: subject},
        "trading_date": day,
        "may_trade": owner in registration.trading_participant_ids(user),
        "ranges": doors.write_record(sheet.in_force)["ranges"],
        "gates": sheet.gates,
        "notice": sheet.notice,
        "limits": {table: asdict(limit) for table, limit in sheet.limits.items()},
        "guides": [asdict(guide) for guide in sheet.guides],
        "options": sheet.options,
    }
    return {
        "sheet": sheet,
        "state": state,
        "owner": owner,
        "is_closed": Gate.OPEN not in sheet.gates,
        "standing": [(pk, each.standing_from, _days(each.weekday)) for pk, each in sorted(sheet.standing.items())],
        "day_before": day - DAY,
        "weekdays": list(calendar.day_name),
        "history": links.to(editor.history_route, day, **state["subject"]),
    }


def _days(weekday: int | None) -> str:
    return "every day" if weekday is None else f"{calendar.day_name[weekday]}s"
