"""How long an edit and an import take over HTTP, against a server of its own on loopback.

python -m benchmarks.editing
"""

import random
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .installation import Installation, Server

REPEATS = 21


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
    def __init__(self, site: Server, project: int, document: dict[str, Any]) -> None:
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
        first["readings"] = self.site.upload("POST", "readings/", content.encode()).json()["columns"][0][
            "values"
        ]
        first["readings"] = {"stored": self.edit()["digests"]["inputs.0.readings"]}


def main() -> None:
    def file_of_readings() -> str:
        return "U (V)\r\n" + "".join(f"{random.gauss(10, 0.01):.5f}\r\n" for _ in range(100_000))

    with tempfile.TemporaryDirectory() as folder, Installation(Path(folder)).served() as site:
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
