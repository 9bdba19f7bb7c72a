"""Publishing a document. Other apps call `publish` with a `key` of their own."""

import hashlib
import re
from collections.abc import Iterator
from datetime import datetime

from apps.bulletin.documents import selectors
from apps.bulletin.documents.models import Attachment, Category, Document, DocumentVersion
from apps.core import audit
from apps.core.errors import Invalid, Problem
from apps.core.frozen import Frozen
from apps.core.models import User
from apps.core.transactions import one_at_a_time

LONGEST = {"title": 200, "clause": 40, "text": 200_000, "change": 500}
LONGEST_FILE_NAME = 200
LARGEST_FILE_MB = 10
LARGEST_FILE_BYTES = LARGEST_FILE_MB * 2**20
PUBLICATIONS_PER_MINUTE = 30
UNSAFE_IN_A_NAME = re.compile(r'[\x00-\x1f\x7f/\\"]')


class File(Frozen, frozen=True):
    name: str
    content: bytes


class Draft(Frozen, frozen=True):
    """Text, a file, or both. With `keep_file` and no new one, a version has the file of the one before."""

    title: str
    category: str
    clause: str = ""
    text: str = ""
    file: File | None = None
    keep_file: bool = False
    change: str = ""


@one_at_a_time()
def publish(
    draft: Draft, *, document: Document | None = None, key: str | None = None, at: datetime, by: User | None
) -> DocumentVersion:
    """A new document, or the next version of the one given or keyed. Repeating it publishes nothing more."""
    if key:
        document, _ = Document.objects.get_or_create(key=key)
    current = _lock_current(document) if document else None
    kept = current.attachment if current and draft.keep_file else None
    if problems := list(_problems(draft, has_file=bool(draft.file or kept))):
        raise Invalid(problems)
    attachment = _store(draft.file) if draft.file else kept
    content = {field: getattr(draft, field) for field in ("title", "category", "clause", "text")}
    same = selectors.current_versions().filter(**content, attachment=attachment)
    if repeated := (same.filter(document=document) if document else same).first():
        return repeated
    document = document or Document.objects.create()
    document.versions.filter(is_current=True).update(is_current=False)
    number = current.number + 1 if current else 1
    audit.record("document.published", document.pk, at=at, by=by, title=draft.title, version=number)
    return document.versions.create(
        number=number, **content, attachment=attachment, change=draft.change, published_at=at, published_by=by
    )


def _lock_current(document: Document) -> DocumentVersion | None:
    Document.objects.select_for_update().get(pk=document.pk)
    return selectors.current_versions().filter(document=document).first()


def _store(file: File) -> Attachment:
    """A file that is already held is not stored again."""
    identity = {"name": UNSAFE_IN_A_NAME.sub("_", file.name), "sha256": hashlib.sha256(file.content).hexdigest()}
    held = Attachment.objects.filter(**identity).defer("content").first()
    return held or Attachment.objects.create(**identity, size_bytes=len(file.content), content=file.content)


def _problems(draft: Draft, *, has_file: bool) -> Iterator[Problem]:
    for field, longest in LONGEST.items():
        if len(getattr(draft, field)) > longest:
            yield Problem(field, f"Keep the {field} to {longest:,} characters.")
    if not draft.title.strip():
        yield Problem("title", "Give it a title.")
    if draft.category not in Category.values:
        yield Problem("category", f"Choose from {', '.join(Category.values)}.")
    if not draft.text.strip() and not has_file:
        yield Problem("text", "Write some text, attach a file, or both.")
    if draft.file and not 0 < len(draft.file.content) <= LARGEST_FILE_BYTES:
        yield Problem("file", f"A file must not be empty, nor larger than {LARGEST_FILE_MB} MB.")
    if draft.file and not 0 < len(draft.file.name) <= LONGEST_FILE_NAME:
        yield Problem("file", f"A file's name has 1 to {LONGEST_FILE_NAME} characters.")
