from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from projects.management.base import PlainCommand
from projects.services import backups


class Command(PlainCommand):
    help = "Write the whole installation to a new file. The site can stay in use."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        self.stdout.write(f"Wrote {file} ({backups.in_words(backups.back_up(file))}).")
