from datetime import datetime, timedelta, timezone

from django.db import migrations

MARKET_TZ = timezone(timedelta(hours=10))
START, RAISED = datetime(2018, 7, 1, tzinfo=MARKET_TZ), datetime(2022, 12, 1, tzinfo=MARKET_TZ)


def add_settings(apps, schema_editor):
    settings = apps.get_model("core", "Setting").objects
    settings.create(key="administered_price_cap", value=300, valid_from_at=START, valid_to_at=RAISED)
    settings.create(key="administered_price_cap", value=600, valid_from_at=RAISED)


class Migration(migrations.Migration):
    dependencies = [("core", "0008_expert")]
    operations = [migrations.RunPython(add_settings, migrations.RunPython.noop)]
