"""How far a reserve forecast may wobble without a notice."""

from datetime import datetime, timedelta, timezone

from django.db import migrations

FIRST_PRICE_LIMITS = datetime(2018, 7, 1, tzinfo=timezone(timedelta(hours=10)))


def add_setting(apps, schema_editor):
    settings = apps.get_model("core", "Setting").objects
    settings.create(key="reserve_notice_margin", value=2, valid_from_at=FIRST_PRICE_LIMITS)


class Migration(migrations.Migration):
    dependencies = [("core", "0006_notices"), ("pasa", "0002_assessments")]
    operations = [migrations.RunPython(add_setting, migrations.RunPython.noop)]
