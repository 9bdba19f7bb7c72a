from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile

from apps.bulletin.documents import services
from apps.bulletin.documents.models import Category
from apps.core.models import NoticeKind
from apps.network import selectors as network

LARGEST_NUMBER = 2**31 - 1


class NoticeForm(forms.Form):
    kind = forms.ChoiceField(choices=NoticeKind.choices, initial=NoticeKind.GENERAL)
    region = forms.ChoiceField(
        required=False, choices=lambda: [("", "The whole market"), *((each, each) for each in network.region_ids())]
    )
    title = forms.CharField(max_length=200)
    body = forms.CharField(label="Text", widget=forms.Textarea({"rows": 10}), help_text="Plain text.")
    link = forms.CharField(required=False, label="Page with more", help_text="Optional, such as /documents/1/")
    refers_to = forms.IntegerField(required=False, min_value=1, max_value=LARGEST_NUMBER, label="Earlier notice")
    cancels = forms.BooleanField(
        required=False, label="Effect on it", widget=forms.Select(choices=[(False, "Updates"), (True, "Cancels")])
    )


class DocumentForm(forms.Form):
    title = forms.CharField(max_length=services.LONGEST["title"])
    category = forms.ChoiceField(choices=Category.choices)
    clause = forms.CharField(required=False, help_text="The rule that calls for it, such as 3.13.10(e)")
    text = forms.CharField(
        required=False,
        widget=forms.Textarea({"rows": 14}),
        help_text=f"Plain text, up to {services.LONGEST['text']:,} characters.",
    )
    file = forms.FileField(
        required=False, help_text=f"Any kind, up to {services.LARGEST_FILE_MB} MB. Readers download it."
    )


class VersionForm(DocumentForm):
    keep_file = forms.BooleanField(
        required=False,
        label="If no file is chosen",
        widget=forms.Select(choices=[(True, "Keep the present file"), (False, "Publish without a file")]),
    )
    change = forms.CharField(required=False, label="What has changed", max_length=services.LONGEST["change"])


def draft_from(given: dict[str, Any]) -> services.Draft:
    """From a form or a serializer. No more of a file is read than shows that it is too large."""
    upload: UploadedFile | None = given.get("file")
    file = services.File(upload.name or "", upload.read(services.LARGEST_FILE_BYTES + 1)) if upload else None
    fields: dict[str, Any] = given | {"file": file, "text": given.get("text", "").replace("\r\n", "\n")}
    return services.Draft(**fields)
