"""Deleting measurements, and bringing them back."""

from collections.abc import Collection

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from projects.models import Measurement, Revision, Role

from . import history, measurements, projects
from .errors import refused


def visible(user: User) -> QuerySet[Measurement]:
    return measurements.visible_or_deleted(user).exclude(deleted=None).order_by("-deleted", "-id")


@transaction.atomic
def delete(*, user: User, measurement: Measurement, versions: Collection[int] | None = None) -> None:
    current = measurements.lock(user, measurement, versions)
    Measurement.objects.filter(pk=current.pk).update(deleted=timezone.now())
    history.record(user, current, "Deleted.")


@transaction.atomic
def undelete(*, user: User, measurement: Measurement) -> Measurement:
    projects.require(user, measurement.project_id, Role.EDITOR)
    if Measurement.objects.filter(pk=measurement.pk).exclude(deleted=None).update(deleted=None):
        history.record(user, measurement, "Brought back from the deleted measurements.")
    measurement.refresh_from_db()
    return measurement


@transaction.atomic
def purge(*, user: User, measurement: Measurement) -> None:
    """Remove a deleted measurement for good, with its history."""
    projects.require(user, measurement.project_id, Role.OWNER)
    if measurement.revisions.filter(status=Revision.Status.APPROVED).exists():
        raise refused("It has an approved revision, so it is kept.", "in_use")
    for found in Measurement.objects.select_for_update().filter(pk=measurement.pk).exclude(deleted=None):
        found.revisions.all().delete()
        found.delete()
