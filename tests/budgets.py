"""Short ways to write and evaluate budgets in tests."""

import json

import pytest

from ubudget.engine import BudgetError, evaluate


def given(symbol, value, unit=None, u=None, **keys):
    """An input; `u` is one source's spec."""
    item = {"symbol": symbol, "readings" if isinstance(value, list) else "value": value, **keys}
    if unit:
        item["unit"] = unit
    if u is not None:
        item["sources"] = [{"name": "Stated", "spec": u}]
    return item


def budget(expression, *inputs, unit=None, **keys):
    formula = {"symbol": "y", "expression": expression, **({"unit": unit} if unit else {})}
    return {"inputs": list(inputs), "formulas": [formula], **keys}


def with_source(value=10, unit="V", /, **source):
    return budget("x", given("x", value, unit, sources=[source]))


def evaluation(document):
    return json.loads(json.dumps(evaluate(document).as_dict(), allow_nan=False))


def result(document):
    return evaluation(document)["results"][0]


def warnings(document):
    return [(warning["code"], warning["path"]) for warning in evaluation(document)["warnings"]]


def faults(document):
    with pytest.raises(BudgetError) as refusal:
        evaluate(document)
    return refusal.value.errors


def fault(document):
    """The code and path of the only fault."""
    (error,) = faults(document)
    return error["code"], error["path"]


def close(value, rel=1e-9):
    """Relative only: pytest's default absolute tolerance would pass any small number."""
    return pytest.approx(value, rel=rel, abs=0)


def large(inputs, sources):
    """A sum of products, with the sources dealt out among the inputs."""
    items = [given(f"x{i}", 1 + i / 10, "V", sources=[]) for i in range(inputs)]
    for n in range(sources):
        items[n % inputs]["sources"].append(
            {"name": f"Source {n}", "spec": f"0.{n % 9 + 1} % of reading + 2 mV"}
        )
    return budget(" + ".join(f"x{i}*x{i + 1}" for i in range(0, inputs, 2)), *items)
