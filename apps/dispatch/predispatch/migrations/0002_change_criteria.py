"""The first criteria for a significant change in a forecast."""

from datetime import datetime, timedelta, timezone

from django.db import migrations

FIRST_PRICE_LIMITS = datetime(2018, 7, 1, tzinfo=timezone(timedelta(hours=10)))
CRITERIA = {"forecast_change_dollars": 100, "forecast_change_percent": 30, "forecast_change_fcas_mw": 100}


def add_settings(apps, schema_editor):
    for key, value in CRITERIA.items():
        apps.get_model("core", "Setting").objects.create(key=key, value=value, valid_from_at=FIRST_PRICE_LIMITS)


class Migration(migrations.Migration):
    dependencies = [("predispatch", "0001_runs_and_changes"), ("core", "0002_price_limits")]
    operations = [migrations.RunPython(add_settings, migrations.RunPython.noop)]
