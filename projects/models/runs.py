from django.conf import settings
from django.db import models

from .budgets import Measurement
from .fields import JSONText


class Run(models.Model):
    """One Monte Carlo run of a measurement."""

    class Status(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"
        CANCELLED = "cancelled"
        INTERRUPTED = "interrupted"

    measurement = models.ForeignKey(Measurement, models.CASCADE, related_name="runs")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    #: The document's `monte_carlo` for this run, with the seed filled in.
    options = JSONText()
    #: Of the document that was run, to tell when the run is out of date.
    fingerprint = models.CharField(max_length=64)
    status = models.CharField(max_length=12, choices=Status, default=Status.QUEUED)
    progress = models.FloatField(default=0)
    message = models.TextField(blank=True)
    outcome = JSONText(null=True)
    created = models.DateTimeField(auto_now_add=True)
    #: When its worker was last heard from.
    heartbeat = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Run {self.pk}"

    @property
    def is_under_way(self) -> bool:
        return self.status in (self.Status.QUEUED, self.Status.RUNNING)
