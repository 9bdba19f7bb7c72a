"""The settlement calendar, which was shortened on 9 August 2026, and round starting values for rates and fees."""

from datetime import datetime, timedelta, timezone
from decimal import Decimal

from django.db import migrations

MARKET_TZ = timezone(timedelta(hours=10))
START = datetime(2018, 7, 1, tzinfo=MARKET_TZ)
SHORTENED = datetime(2026, 8, 9, tzinfo=MARKET_TZ)
CALENDAR = {"preliminary_days": (5, 3), "final_days": (18, 7), "payment_days": (20, 9), "early_revision_days": (0, 20)}
RATES = {
    "gst_percent": "10",
    "bank_bill_percent": "4",
    "fee_on_consumed": "0.5",
    "fee_on_sent_out": "0.3",
    "contribution_days": "28",
}


def add_settings(apps, schema_editor):
    settings = apps.get_model("core", "Setting").objects
    for key, (before, after) in CALENDAR.items():
        settings.create(key=key, value=before, valid_from_at=START, valid_to_at=SHORTENED)
        settings.create(key=key, value=after, valid_from_at=SHORTENED)
    for key, value in RATES.items():
        settings.create(key=key, value=Decimal(value), valid_from_at=START)


class Migration(migrations.Migration):
    dependencies = [("core", "0005_messages")]
    operations = [migrations.RunPython(add_settings, migrations.RunPython.noop)]
