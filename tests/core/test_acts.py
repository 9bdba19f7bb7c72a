import pytest

from apps.core.acts import notices_issued, rehearsal
from apps.core.models import AuditEntry, Notice, NoticeKind
from apps.core.notices import services
from tests.markets import NOW

pytestmark = pytest.mark.django_db


def issue(title):
    services.issue(NoticeKind.values[0], title, "Some words.", at=NOW, by=None)


@pytest.mark.parametrize(("is_preview", "kept"), [(True, 0), (False, 2)])
def test_a_rehearsal_shows_notices_but_neither_keeps_nor_broadcasts_them(
    django_capture_on_commit_callbacks, is_preview, kept
):
    issue("Earlier")
    with (
        django_capture_on_commit_callbacks() as broadcasts,
        rehearsal(when=is_preview),
        notices_issued() as issued,
    ):
        issue("First")
        issue("Second")
    assert [notice.title for notice in issued] == ["First", "Second"]
    assert Notice.objects.count() == AuditEntry.objects.filter(action="notice.issued").count() == 1 + kept
    assert len(broadcasts) == kept
