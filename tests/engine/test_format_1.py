import json
from math import hypot

from tests.budgets import close, evaluation
from tests.conftest import FILES


def test_the_frozen_document_keeps_its_meaning():
    found = evaluation(json.loads((FILES / "format-1" / "document.json").read_bytes()))
    expected = {
        "difference": (6000, 1000 * hypot(0.8 / 2, 0.3)),
        "together": (6, 3**0.5),
        "by_day": (4, hypot(2, 1.5)),
        "density": (1.75, 0.015),
        "correlated": (2, 7),
        "force": (2, 0.03),
        "linked": (200, 0.5),
        "fitted": (2, 2**0.5),
    }
    assert {r["symbol"]: (r["value"], r["u"]) for r in found["results"]} == {
        symbol: (close(value), close(u)) for symbol, (value, u) in expected.items()
    }
