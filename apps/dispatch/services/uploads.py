"""Case files brought for study. They never touch the market, and are not kept for long."""

import secrets
from datetime import timedelta
from typing import Any

from django.core.files.uploadedfile import UploadedFile

from apps.core import wall_clock
from apps.core.arithmetic import calculate
from apps.core.transactions import one_at_a_time
from apps.dispatch.models import UploadedCase
from apps.dispatch.nemde.case import RhsSource
from apps.dispatch.rules import studies

KEPT_FOR = timedelta(days=7)
MOST_KEPT = 200


def upload_case(file: "UploadedFile[Any]", rhs: RhsSource) -> UploadedCase:
    name = (file.name or "case")[:200]
    packed_input = calculate(studies.read_upload, name, file.read(), rhs)
    now = wall_clock.now()
    with one_at_a_time():
        newest = UploadedCase.objects.filter(uploaded_on_wall_at__gt=now - KEPT_FOR).order_by("-uploaded_on_wall_at")
        UploadedCase.objects.exclude(key__in=newest.values("key")[: MOST_KEPT - 1]).delete()
        return UploadedCase.objects.create(
            key=secrets.token_hex(16), name=name, packed_input=packed_input, uploaded_on_wall_at=now
        )
