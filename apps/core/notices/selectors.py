from django.db.models import QuerySet

from apps.core.models import Notice


def notices() -> QuerySet[Notice]:
    """The newest first."""
    return Notice.objects.order_by("-number")


def cancellation(notice: Notice) -> Notice | None:
    return notice.followed_by.filter(cancels=True).first()
