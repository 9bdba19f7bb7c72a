"""The cumulative price threshold, always as a sum of 2,016 five-minute prices, and the regulator's criteria."""

from datetime import datetime, timedelta, timezone
from itertools import pairwise

from django.db import migrations

MARKET_TZ = timezone(timedelta(hours=10))
# Until October 2021 the published threshold was a sum of half-hours, so it is six times as much here.
THRESHOLDS = {
    2018: 216_900 * 6,
    2019: 221_100 * 6,
    2020: 224_600 * 6,
    2021: 1_359_100,
    2022: 1_398_100,
    2023: 1_490_200,
    2024: 1_573_700,
    2025: 1_823_600,
    2026: 2_225_900,
}
CRITERIA = {"price_variation_dollars": 250, "price_variation_percent": 50}


def add_settings(apps, schema_editor):
    settings = apps.get_model("core", "Setting").objects
    starts = [datetime(year, 7, 1, tzinfo=MARKET_TZ) for year in THRESHOLDS]
    for (start, end), value in zip(pairwise([*starts, None]), THRESHOLDS.values(), strict=True):
        settings.create(key="cumulative_price_threshold", value=value, valid_from_at=start, valid_to_at=end)
    for key, value in CRITERIA.items():
        settings.create(key=key, value=value, valid_from_at=starts[0])


class Migration(migrations.Migration):
    dependencies = [("core", "0003_regulator")]
    operations = [migrations.RunPython(add_settings, migrations.RunPython.noop)]
