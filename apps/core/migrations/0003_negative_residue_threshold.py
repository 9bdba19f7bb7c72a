"""The negative residue at which a directional interconnector is clamped."""

from datetime import datetime, timedelta, timezone

from django.db import migrations

FIRST_PRICE_LIMITS = datetime(2018, 7, 1, tzinfo=timezone(timedelta(hours=10)))


def add_setting(apps, schema_editor):
    settings = apps.get_model("core", "Setting").objects
    settings.create(key="negative_residue_threshold", value=100_000, valid_from_at=FIRST_PRICE_LIMITS)


class Migration(migrations.Migration):
    dependencies = [("core", "0002_price_limits")]
    operations = [migrations.RunPython(add_setting, migrations.RunPython.noop)]
