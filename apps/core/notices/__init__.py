"""Market notices: numbered, public and never changed."""

from apps.core.models import NoticeKind
from apps.core.notices.services import issue

__all__ = ["NoticeKind", "issue"]
