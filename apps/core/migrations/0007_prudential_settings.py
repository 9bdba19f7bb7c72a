"""The prudential standard, and round starting values for the method of credit limits."""

from datetime import datetime, timedelta, timezone
from decimal import Decimal

from django.db import migrations

START = datetime(2018, 7, 1, tzinfo=timezone(timedelta(hours=10)))
VALUES = {
    "acceptable_rating_grade": "1",
    "prudential_standard_percent": "2",
    "reaction_days": "7",
    "credit_load_days": "28",
    "credit_price_days": "1095",
    "credit_starting_price": "100",
    "least_limit_volatility": "1.5",
    "least_margin_volatility": "2",
    "credit_review_days": "91",
    "credit_warning_percent": "80",
    "scheduled_high_price": "300",
    "scheduled_low_price": "0",
}


def add_settings(apps, schema_editor):
    settings = apps.get_model("core", "Setting").objects
    for key, value in VALUES.items():
        settings.create(key=key, value=Decimal(value), valid_from_at=START)


class Migration(migrations.Migration):
    dependencies = [("core", "0006_settlement_settings")]
    operations = [migrations.RunPython(add_settings, migrations.RunPython.noop)]
