"""How long an edit and an import take over HTTP, against a server of its own on loopback.

python -m benchmarks.editing
"""

import http.client
import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

REPEATS = 21
CSRF = "c" * 32
SIGN_IN = """
from django.contrib.auth.models import User
from django.test import Client
client = Client()
client.force_login(User.objects.create_user("benchmark"))
print(client.cookies["sessionid"].value)
"""


class Site:
    def __init__(self, port: int, session: str) -> None:
        self.connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
        self.headers = {"Cookie": f"sessionid={session}; csrftoken={CSRF}", "X-CSRFToken": CSRF}

    def send(self, path: str, body: bytes | None = None, content_type: str = "application/json") -> Any:
        self.connection.request(
            "POST" if body else "GET", path, body, self.headers | {"Content-Type": content_type}
        )
        reply = self.connection.getresponse()
        answer = json.load(reply)
        if reply.status >= 300:
            raise SystemExit(f"{path}: {reply.status} {answer}")
        return answer

    def post(self, path: str, data: Any) -> Any:
        return self.send(path, json.dumps(data).encode())

    def upload(self, content: str) -> Any:
        part = (
            '--cut\r\nContent-Disposition: form-data; name="file"; '
            f'filename="r.csv"\r\n\r\n{content}\r\n--cut--\r\n'
        )
        return self.send("/api/v1/readings/", part.encode(), "multipart/form-data; boundary=cut")


@contextmanager
def served() -> Iterator[Site]:
    with tempfile.TemporaryDirectory() as folder:
        command, environment = [sys.executable, "-m", "ubudget"], os.environ | {"UBUDGET_DATA_DIR": folder}
        environment.pop("DATABASE_URL", None)
        with subprocess.Popen(
            [*command, "serve", "--port", "0"], env=environment, stdout=subprocess.PIPE, text=True
        ) as server:
            try:
                assert server.stdout
                port = int(server.stdout.readline().split("127.0.0.1:")[1].split("/")[0])
                session = subprocess.check_output(
                    [*command, "shell", "--no-imports", "-c", SIGN_IN], env=environment, text=True
                )
                yield Site(port, session.strip())
            finally:
                server.terminate()


def sum_of_products(inputs: int, sources: int) -> dict[str, Any]:
    specs = [{"name": f"Source {n}", "spec": f"0.{n + 1} % of reading + 2 mV"} for n in range(sources)]
    return {
        "inputs": [
            {"symbol": f"x{i}", "value": 1 + i, "unit": "V", "sources": specs[i::inputs]}
            for i in range(inputs)
        ],
        "formulas": [
            {"symbol": "y", "expression": " + ".join(f"x{i}*x{i + 1}" for i in range(0, inputs, 2))}
        ],
    }


def median_ms(action: Callable[[], object], repeats: int = REPEATS) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times)


class Editor:
    def __init__(self, site: Site, project: int, document: dict[str, Any]) -> None:
        self.site, self.document, self.version = site, document, 1
        self.id = site.post("/api/v1/measurements/", {"project": project, "budget": document})["id"]

    def edit(self) -> Any:
        self.document["inputs"][1]["sources"][0]["spec"] = f"{random.random():.6f} % of reading"
        draft = {"document": self.document, "version": self.version, "writer": "benchmark"}
        answer = self.site.post(f"/measurements/{self.id}/draft/", draft)
        assert answer["panel"], answer["errors"]
        self.version = answer["version"]
        return answer

    def take_readings(self, content: str) -> None:
        first = self.document["inputs"][0]
        first.pop("value", None)
        first["readings"] = self.site.upload(content)["columns"][0]["values"]
        first["readings"] = {"stored": self.edit()["digests"]["inputs.0.readings"]}


def main() -> None:
    def file_of_readings() -> str:
        return "U (V)\r\n" + "".join(f"{random.gauss(10, 0.01):.5f}\r\n" for _ in range(100_000))

    with served() as site:
        project = site.post("/api/v1/projects/", {"name": "Benchmark"})["id"]
        small, large = (
            Editor(site, project, sum_of_products(2, 2)),
            Editor(site, project, sum_of_products(30, 100)),
        )
        files = [file_of_readings() for _ in range(5)]
        baseline, before = median_ms(small.edit), median_ms(large.edit)
        importing = median_ms(lambda: large.take_readings(files.pop()), len(files))
        after = median_ms(large.edit)
    print(f"Edit, 2 inputs and 2 sources      {baseline:6.0f} ms")
    print(f"Edit, 30 inputs and 100 sources   {before:6.0f} ms   {before / baseline:5.1f} × the small edit")
    print(
        f"Import and save 100,000 readings  {importing:6.0f} ms   {importing / before:5.1f} × the large edit"
    )
    print(f"The large edit, with the readings {after:6.0f} ms   {after / before:5.1f} × without them")


if __name__ == "__main__":
    main()
