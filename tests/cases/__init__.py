"""Budgets with expected answers that were computed independently of this project.

A case has a `budget` and either `refused` (an error code) or `expect` (path -> value), and may name
a warning in `warns`. Numbers agree to a part in a million, or to {"near": x, "within": d}.
"""

import json
from pathlib import Path

import pytest

FOLDER = Path(__file__).parent


def read(name):
    return json.loads((FOLDER / f"{name}.json").read_text("utf-8"))


CASES = {case["id"]: case for file in sorted(FOLDER.glob("*.json")) for case in read(file.stem)}


def budget(case_id):
    return json.loads(json.dumps(CASES[case_id]["budget"]))


def pick(node, path):
    """Follow a dotted path; an item of a list goes by its index, symbol or name."""
    for step in path.split("."):
        if not isinstance(node, list):
            node = node[step]
        elif step.isdigit():
            node = node[int(step)]
        else:
            node = next(item for item in node if step in (item.get("symbol"), item.get("name")))
    return node


def wanted(value):
    if isinstance(value, dict):
        return pytest.approx(value["near"], rel=0, abs=value["within"])
    if isinstance(value, list):
        return [wanted(item) for item in value]
    if isinstance(value, int | float) and not isinstance(value, bool):
        return pytest.approx(value, rel=1e-6, abs=0 if value else 1e-8)
    return value


def assert_answer(case, body):
    """`body` is an evaluation, or a refusal's {"errors": [...]}."""
    if "refused" in case:
        assert case["refused"] in [error["code"] for error in body.get("errors", [])]
        return
    assert "errors" not in body, body
    assert {path: pick(body, path) for path in case["expect"]} == {
        path: wanted(value) for path, value in case["expect"].items()
    }
    if "warns" in case:
        assert case["warns"] in [warning["code"] for warning in body["warnings"]]
