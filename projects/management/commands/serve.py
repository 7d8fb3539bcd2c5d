import os
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser, call_command
from django.core.wsgi import get_wsgi_application
from django.db import connections
from django.urls import reverse
from waitress import create_server

import ubudget
from projects.services import accounts
from ubudget.engine import limits
from ubudget.engine.units import parse_unit


class Command(BaseCommand):
    help = "Migrate the database, then serve the site."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000, help="8000 by default; 0 takes any free port")
        parser.add_argument(
            "--host", default="127.0.0.1", help="the address to listen on; loopback by default"
        )

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        if not 0 <= port <= 65535:
            raise CommandError("A port is a number from 0 to 65535.")
        call_command("migrate", interactive=False, verbosity=0)
        try:
            # Beyond the site's own limit, so that a request that is a little too large gets a clear answer.
            most = 5 * limits.REQUEST_BYTES
            server = create_server(
                get_wsgi_application(), host=host, port=port, threads=8, max_request_body_size=most
            )
        except (OSError, ValueError) as error:
            raise CommandError(
                f"Cannot listen on {host}:{port}: {error}. Choose another with --port."
            ) from None
        port = getattr(server, "effective_port", port)
        site = f"http://{'127.0.0.1' if host == '0.0.0.0' else f'[{host}]' if ':' in host else host}:{port}"
        self.stdout.write(
            f"ubudget is at {site}/ and keeps its data in {settings.DATA_DIR}. Ctrl+C stops it."
        )
        if accounts.needs_setup():
            link = site + reverse("setup", args=[accounts.setup_key()])
            self.stdout.write(
                f"There is no account yet. Create the administrator with this one-time link:\n\n  {link}\n"
            )
        self.stdout.flush()
        connections.close_all()
        # Loading the units takes a third of a second, which the first edit should not wait for.
        threading.Thread(target=parse_unit, args=["m"], daemon=True).start()
        threading.Thread(target=_keep_a_worker, daemon=True).start()
        server.run()


def _keep_a_worker() -> None:
    """A process of its own, so that a long run neither slows the pages nor takes them down with it."""
    found_at = [str(Path(ubudget.__file__).parent.parent), *filter(None, [os.environ.get("PYTHONPATH")])]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(found_at)}
    while True:
        command = [sys.executable, "-m", "ubudget", "worker", "--with-parent"]
        with subprocess.Popen(
            command, env=environment, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL
        ) as worker:
            worker.wait()
        time.sleep(2)
