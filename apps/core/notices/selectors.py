from django.db.models import QuerySet

from apps.core.models import Notice


def notices() -> QuerySet[Notice]:
    """The newest first."""
    return Notice.objects.order_by("-number")
