"""Lists and search with 10,000 measurements against 100, on two servers that are asked in turn.

python -m benchmarks.lists
"""

import statistics
import tempfile
from functools import partial
from pathlib import Path

from .editing import median_ms
from .installation import Installation, Server

FILL = """
from django.contrib.auth.models import User
from django.db import transaction
from projects.services import measurements, projects
from ubudget.examples import gallery
user, example = User.objects.create_user("admin"), next(iter(gallery().values())).document
with transaction.atomic():
    own = [projects.create(user=user, name=f"Project {n}") for n in range(2)]
    for n in range(COUNT):
        title = f"Run {n} in the tunnel" + " after repair" * (n < 60)
        measurements.create(user=user, project=own[n % 2], document=example | {"title": title})
"""
PATHS = {
    "Home page": "/",
    "A project's page": "/projects/1/",
    "Search, 60 old ones match": "/?q=repair",
    "Search, all match": "/?q=tunnel",
    "API list": "measurements/",
    "API search, 60 match": "measurements/?search=repair",
}


def fetch(server: Server, path: str) -> None:
    assert server.send("GET", path).status == 200


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        few, many = Installation(Path(folder, "few")), Installation(Path(folder, "many"))
        for site, count in ((few, "100"), (many, "10_000")):
            site.run("migrate")
            site.python(FILL.replace("COUNT", count))
        with few.served() as small, many.served() as large:
            for name, path in PATHS.items():
                rounds = [[median_ms(partial(fetch, s, path), 5) for s in (small, large)] for _ in range(7)]
                before, after = map(statistics.median, zip(*rounds, strict=True))
                print(f"{name:28}{before:6.0f} ms {after:6.0f} ms {after / before:5.1f} ×")


if __name__ == "__main__":
    main()
