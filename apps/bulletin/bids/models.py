from django.db import models

PLANT = "PLANT"


class DaySummary(models.Model):
    """One part of a public day: a service's bids, or PLANT for what units did. It can always be made again.

    It is due until it `is_made`, and allows for every bid up to `last_bid_id`.
    """

    trading_date = models.DateField()
    part = models.CharField(max_length=20)
    last_bid_id = models.BigIntegerField()
    is_made = models.BooleanField(default=False)
    packed_index = models.BinaryField(default=b"")
    packed_grid = models.BinaryField(default=b"")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["trading_date", "part"], name="one_day_summary")]
        indexes = [
            models.Index(fields=["last_bid_id", "trading_date"], name="day_summaries_progress"),
            models.Index(fields=["trading_date"], condition=models.Q(is_made=False), name="day_summaries_due"),
        ]
