from typing import Any

from django.core.management import BaseCommand, CommandError
from django.db import OperationalError

from ubudget.engine import BudgetError


class PlainCommand(BaseCommand):
    """A refusal, or a database that cannot be reached, ends it with a sentence."""

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            return super().execute(*args, **options)
        except BudgetError as error:
            raise CommandError(str(error)) from None
        except OperationalError as error:
            raise CommandError(f"The database cannot be used: {error}") from None
