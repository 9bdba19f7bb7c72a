"""The reliability standard, and the assumptions that studies start with."""

from datetime import datetime, timedelta, timezone
from decimal import Decimal

from django.db import migrations, models

FIRST_PRICE_LIMITS = datetime(2018, 7, 1, tzinfo=timezone(timedelta(hours=10)))
SETTINGS = {
    "reliability_standard_percent": "0.002",
    "demand_growth_percent": "1",
    "forced_outage_percent_black_coal": "7",
    "forced_outage_percent_brown_coal": "9",
    "forced_outage_percent_gas": "5",
    "forced_outage_percent_liquid": "5",
    "forced_outage_percent_hydro": "3",
    "forced_outage_percent_battery": "2",
    "forced_outage_percent_other": "3",
}


def add_settings(apps, schema_editor):
    settings = apps.get_model("core", "Setting").objects
    for key, value in SETTINGS.items():
        settings.create(key=key, value=Decimal(value), valid_from_at=FIRST_PRICE_LIMITS)


class Migration(migrations.Migration):
    dependencies = [
        ("pasa", "0003_reserve_notice_margin"),
    ]

    operations = [
        migrations.RunPython(add_settings, migrations.RunPython.noop),
        migrations.RemoveField(
            model_name="study",
            name="packed_input",
        ),
        migrations.AlterField(
            model_name="study",
            name="samples",
            field=models.PositiveIntegerField(default=100),
        ),
    ]
