from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from apps.core.access import allow, anyone
from apps.core.notices import selectors
from apps.core.notices.api import NoticeFilters
from apps.core.pages import page_of


@allow(anyone)
def notices(request: HttpRequest) -> HttpResponse:
    filters = NoticeFilters(request.GET, selectors.notices())
    return render(request, "core/notices.html", {"filters": filters.form, "page": page_of(request, filters.qs)})


@allow(anyone)
def notice(request: HttpRequest, number: int) -> HttpResponse:
    found = get_object_or_404(selectors.notices(), number=number)
    return render(request, "core/notice.html", {"notice": found, "is_cancelled": bool(selectors.cancellation(found))})
