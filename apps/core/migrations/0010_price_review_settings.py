"""The thresholds at which an interval becomes subject to review."""

from datetime import datetime, timedelta, timezone

from django.db import migrations

START = datetime(2018, 7, 1, tzinfo=timezone(timedelta(hours=10)))
THRESHOLDS = {"review_price_dollars": 300, "review_price_multiple": 3, "review_flow_mw": 400}


def add_settings(apps, schema_editor):
    for key, value in THRESHOLDS.items():
        apps.get_model("core", "Setting").objects.create(key=key, value=value, valid_from_at=START)


class Migration(migrations.Migration):
    dependencies = [("core", "0009_administered_price_cap")]
    operations = [migrations.RunPython(add_settings, migrations.RunPython.noop)]
