from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("bidding", "0002_rebid_records_defaults_and_notices"),
    ]

    operations = [
        migrations.AddField(
            model_name="bid",
            name="sent_ranges",
            field=models.JSONField(help_text="Only if a rebid sent dispatched periods changed", null=True),
        ),
    ]
