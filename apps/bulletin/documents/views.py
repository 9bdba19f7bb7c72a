"""Reading documents, and the operator's pages for documents and notices."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import content_disposition_header

from apps.bulletin.documents import forms, notices, selectors, services
from apps.core import clock, rates
from apps.core.access import allow, anyone, operators, user_of
from apps.core.notices import selectors as issued
from apps.core.pages import page_of, refusal_on

FOLLOW_UPS = {"update": "Updated", "cancel": "Cancelled"}
NOTICES_SHOWN = 8


@allow(anyone)
def document_list(request: HttpRequest) -> HttpResponse:
    filters = selectors.DocumentFilters(request.GET, selectors.current_versions().defer("text"))
    return render(request, "documents/list.html", {"filters": filters.form, "page": page_of(request, filters.qs)})


@allow(anyone)
def document(request: HttpRequest, document_id: int, number: int | None = None) -> HttpResponse:
    versions = selectors.versions_of(document_id)
    version = get_object_or_404(versions.filter(is_current=True) if number is None else versions.filter(number=number))
    return render(request, "documents/document.html", {"version": version, "versions": versions.defer("text")})


@allow(anyone)
def download(request: HttpRequest, document_id: int, number: int) -> HttpResponse:
    """Whatever the file is, a browser saves it and never shows it."""
    attachment = get_object_or_404(selectors.versions_of(document_id), number=number).attachment
    if attachment is None:
        raise Http404("That version has no file.")
    headers = {
        "Content-Disposition": content_disposition_header(as_attachment=True, filename=attachment.name),
        "Content-Security-Policy": "sandbox",
    }
    return HttpResponse(bytes(attachment.content), content_type="application/octet-stream", headers=headers)


@allow(operators)
def publish(request: HttpRequest, document_id: int | None = None) -> HttpResponse:
    """A new document, or the next version of one."""
    current = None if document_id is None else selectors.current_version(document_id)
    initial = {field: getattr(current, field) for field in ("title", "category", "clause", "text")} if current else {}
    form_class = forms.VersionForm if current else forms.DocumentForm
    form = form_class(request.POST or None, request.FILES or None, initial=initial | {"keep_file": True})
    if current and not current.attachment:
        del form.fields["keep_file"]
    if form.is_valid():
        with refusal_on(form):
            rates.count(request, "documents", services.PUBLICATIONS_PER_MINUTE)
            draft, earlier = forms.draft_from(form.cleaned_data), current.document if current else None
            version = services.publish(draft, document=earlier, at=clock.now(), by=user_of(request))
            news = "Nothing differs from this version." if version == current else "It is published."
            messages.success(request, news)
            return redirect("document", version.document_id)
    return render(request, "documents/publish.html", {"form": form, "current": current})


@allow(operators)
def write_notice(request: HttpRequest) -> HttpResponse:
    """The first post shows the notice. Only the preview's own button issues it."""
    form = forms.NoticeForm(request.POST or None, initial=_follow_up(request))
    preview = None
    if form.is_valid():
        draft = notices.Draft(**form.cleaned_data | {"body": form.cleaned_data["body"].replace("\r\n", "\n")})
        with refusal_on(form):
            if "issue" in request.POST:
                rates.count(request, "notices", notices.NOTICES_PER_MINUTE)
                notice = notices.write(draft, at=clock.now(), by=user_of(request))
                messages.success(request, f"Notice {notice.number} is issued.")
                return redirect("notice", notice.number)
            preview = notices.preview(draft, at=clock.now())
    context = {"form": form, "preview": preview, "latest": issued.notices()[:NOTICES_SHOWN]}
    return render(request, "documents/write_notice.html", context)


def _follow_up(request: HttpRequest) -> dict[str, Any]:
    """The start of a notice that updates or cancels the one named in the address."""
    for action, heading in FOLLOW_UPS.items():
        number = request.GET.get(action, "")[:10]
        if number.isdecimal():
            earlier = get_object_or_404(issued.notices(), number=number)
            return {
                "kind": earlier.kind,
                "region": earlier.region,
                "title": f"{heading}: {earlier.title.removeprefix('Updated: ')}"[:200],
                "body": earlier.body if action == "update" else "",
                "refers_to": earlier.number,
                "cancels": action == "cancel",
            }
    return {}
