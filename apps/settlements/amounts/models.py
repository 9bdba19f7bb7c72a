from django.db import models


class SettledDay(models.Model):
    """A day's trading amounts with the exact input that gave them. The same input gives the same row again."""

    day = models.DateField()
    digest = models.CharField(max_length=64)
    settled_at = models.DateTimeField()
    software_version = models.CharField(max_length=40)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["day", "digest"], name="one_settled_day_per_input")]
