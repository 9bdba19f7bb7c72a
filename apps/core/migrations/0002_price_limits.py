"""The market price cap of each financial year from 2018-19, and the floor."""

from datetime import datetime, timedelta, timezone

from django.db import migrations

MARKET_TZ = timezone(timedelta(hours=10))
CAPS = {
    2018: 14500,
    2019: 14700,
    2020: 15000,
    2021: 15100,
    2022: 15500,
    2023: 16600,
    2024: 17500,
    2025: 20300,
    2026: 23200,
}


def first_of_july(year):
    return datetime(year, 7, 1, tzinfo=MARKET_TZ)


def add_settings(apps, schema_editor):
    settings = apps.get_model("core", "Setting").objects
    settings.create(key="price_floor", value=-1000, valid_from_at=first_of_july(min(CAPS)))
    for year, cap in CAPS.items():
        valid_to_at = first_of_july(year + 1) if year + 1 in CAPS else None
        settings.create(key="price_cap", value=cap, valid_from_at=first_of_july(year), valid_to_at=valid_to_at)


class Migration(migrations.Migration):
    dependencies = [("core", "0001_initial")]
    operations = [migrations.RunPython(add_settings, migrations.RunPython.noop)]
