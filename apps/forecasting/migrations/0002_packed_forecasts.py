from array import array

from django.db import migrations, models


def pack_values(apps, schema_editor):
    for forecast in apps.get_model("forecasting", "Forecast").objects.iterator():
        forecast.packed = array("d", forecast.values_mw).tobytes()
        forecast.save(update_fields=["packed"])


class Migration(migrations.Migration):
    dependencies = [("forecasting", "0001_initial")]

    operations = [
        migrations.AddField(
            "forecast", "packed", models.BinaryField(default=b"", help_text="The values, as 64-bit floats")
        ),
        # What is already held gives way to anything newer, as it did before.
        migrations.AddField("forecast", "is_automatic", models.BooleanField(default=True)),
        migrations.RunPython(pack_values),
        migrations.RemoveField("forecast", "values_mw"),
    ]
