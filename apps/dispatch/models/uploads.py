from django.db import models


class UploadedCase(models.Model):
    """A case file brought for study, as the engine's packed input. Whoever has the key may read it."""

    key = models.CharField(primary_key=True, max_length=32)
    name = models.CharField(max_length=200)
    packed_input = models.BinaryField()
    uploaded_on_wall_at = models.DateTimeField(db_index=True)
