from typing import Any

from django.core.management import BaseCommand, CommandParser

from ubudget import cli


class Command(BaseCommand):
    """The entry point runs this one without Django; it is here for `ubudget help` and `call_command`."""

    help = cli.EVALUATE_HELP

    def add_arguments(self, parser: CommandParser) -> None:
        cli.add_evaluate_arguments(parser)

    def handle(self, *args: Any, file: str, json: bool, **options: Any) -> None:
        if status := cli.evaluate_file(file, json):
            raise SystemExit(status)
