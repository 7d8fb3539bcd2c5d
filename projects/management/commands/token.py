from typing import Any

from django.contrib.auth.models import User
from django.core.management import CommandError, CommandParser
from django.db import connection

from projects.management.base import PlainCommand
from projects.services import accounts


class Command(PlainCommand):
    help = "Print a new API token for a user, and nothing else."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")
        parser.add_argument(
            "--days", type=int, default=accounts.TOKEN_DAYS, help="until it expires; %(default)s by default"
        )
        parser.add_argument(
            "--read-only", action="store_true", help="it can read and evaluate, but not store"
        )

    def handle(self, *args: Any, username: str, days: int, read_only: bool, **options: Any) -> None:
        if not 1 <= days <= accounts.MOST_TOKEN_DAYS:
            raise CommandError(f"A token lasts from 1 to {accounts.MOST_TOKEN_DAYS} days.")
        if User._meta.db_table not in connection.introspection.table_names():
            raise CommandError(
                "There are no accounts yet. Run `ubudget serve` and open the link that it prints."
            )
        user = User.objects.filter(username=username, is_active=True).first()
        if user is None:
            raise CommandError(f"There is no active user named {username!r}.")
        self.stdout.write(
            accounts.create_token(user=user, name="Command line", days=days, read_only=read_only)
        )
