"""The dated settings that a market starts with, from July 2018."""

from datetime import datetime, timedelta, timezone
from decimal import Decimal

from django.db import migrations

MARKET_TZ = timezone(timedelta(hours=10))
PRICE_CAPS = {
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
UNCHANGED_SINCE = {
    "price_floor": "-1000",
    "negative_residue_threshold": "100000",
    "forecast_change_dollars": "100",
    "forecast_change_percent": "30",
    "forecast_change_fcas_mw": "100",
    "reserve_notice_margin": "2",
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


def first_of_july(year):
    return datetime(year, 7, 1, tzinfo=MARKET_TZ)


def add_settings(apps, schema_editor):
    settings = apps.get_model("core", "Setting").objects
    for year, cap in PRICE_CAPS.items():
        valid_to_at = first_of_july(year + 1) if year + 1 in PRICE_CAPS else None
        settings.create(key="price_cap", value=cap, valid_from_at=first_of_july(year), valid_to_at=valid_to_at)
    for key, value in UNCHANGED_SINCE.items():
        settings.create(key=key, value=Decimal(value), valid_from_at=first_of_july(min(PRICE_CAPS)))


class Migration(migrations.Migration):
    dependencies = [("core", "0001_initial")]
    operations = [migrations.RunPython(add_settings, migrations.RunPython.noop)]
