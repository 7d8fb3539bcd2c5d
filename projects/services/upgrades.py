"""Bringing the database up to date before the site is served."""

from pathlib import Path

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone

from . import backups

#: Any number that no other program on the database uses.
_LOCK = 0x7562756467


def migrate() -> Path | None:
    """Gives the backup that was made first, if SQLite had anything to migrate."""
    if connection.vendor == "postgresql":
        # Servers that start together take turns. The lock ends with the connection.
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [_LOCK])
    try:
        executor, kept = MigrationExecutor(connection), None
        backups.check_known(executor.loader, list(executor.loader.applied_migrations))
        is_behind = executor.migration_plan(executor.loader.graph.leaf_nodes())
        if is_behind and executor.loader.applied_migrations and connection.vendor == "sqlite":
            kept = settings.DATA_DIR / f"before-upgrade-{timezone.now():%Y%m%d-%H%M%S}.zip"
            backups.back_up(kept)
        call_command("migrate", interactive=False, verbosity=0)
    finally:
        connection.close()
    return kept
