"""Whose money a page shows."""

from django.http import Http404, HttpRequest

from apps.core.access import user_of
from apps.registration.selectors import visible_participant_ids


def chosen_participant(request: HttpRequest) -> tuple[str, list[str]]:
    """The one named by `?participant=`, or else the user's first, and all that they may choose from."""
    choices = visible_participant_ids(user_of(request))
    chosen = request.GET.get("participant") or next(iter(choices), "")
    if choices and chosen not in choices:
        raise Http404
    return (chosen if choices else ""), choices
