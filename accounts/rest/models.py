from django.db import models

from core import clock


class Replay(models.Model):
    """The answer given to an `Idempotency-Key`, stored in the same transaction as the write."""

    caller = models.CharField(max_length=40)
    key = models.CharField(max_length=200)
    # Encrypted, because a body may hold a password, which a plain hash would let somebody guess.
    request_hash = models.CharField(max_length=200)
    status = models.PositiveSmallIntegerField()
    body = models.JSONField(null=True)
    created_at = models.DateTimeField(default=clock.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["caller", "key"], name="one_answer_per_key")]

    def __str__(self) -> str:
        return self.key
