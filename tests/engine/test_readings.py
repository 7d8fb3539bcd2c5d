import statistics

import pytest

from tests import cases
from tests.budgets import budget, close, evaluation, fault, given, result, warnings
from ubudget.engine.readings import chauvenet_limit, grubbs_limit

CALORIFIC = cases.budget("calorific-value")["inputs"][0]["readings"]


def readings_of(values, **keys):
    return evaluation(budget("x", given("x", values, **keys)))["inputs"][0]["readings"]


@pytest.mark.parametrize(("n", "limit"), [(5, 1.645), (10, 1.960), (25, 2.326), (50, 2.576), (100, 2.807)])
def test_chauvenet_limits_are_the_normal_quantiles(n, limit):
    assert chauvenet_limit(n) == pytest.approx(limit, abs=5e-4)


# Grubbs (1969), table 1, at the 2.5 % one-sided level.
@pytest.mark.parametrize(("n", "limit"), [(3, 1.15), (5, 1.71), (10, 2.29), (20, 2.71)])
def test_grubbs_limits(n, limit):
    assert grubbs_limit(n) == pytest.approx(limit, abs=6e-3)


def test_grubbs_is_the_stricter_test():
    assert readings_of(CALORIFIC, outliers="grubbs")["rejected"] == []
    assert readings_of([*CALORIFIC, 15000], outliers="grubbs")["rejected"] == [15000]


def test_a_rejection_gives_its_reason():
    (rejection,) = readings_of(CALORIFIC, outliers="chauvenet")["rejections"]
    assert (rejection["number"], rejection["value"]) == (9, 21302)
    assert "limit for 13 readings is 2.07" in rejection["reason"]


def test_a_kept_suspect_is_a_warning():
    assert warnings(budget("x", given("x", CALORIFIC))) == [("outlier", "inputs.0.readings")]


def test_an_overload_code_goes_even_where_the_test_is_too_weak():
    assert readings_of([5.01, 5.02, 9.9e37], outliers="chauvenet")["rejected"] == [9.9e37]


def test_small_scatter_on_a_large_value_survives():
    values = [1e9 + step for step in (0.25, -0.25, 0.5, 0.0, -0.5)]
    assert readings_of(values)["sd"] == close(statistics.stdev([0.25, -0.25, 0.5, 0.0, -0.5]), 1e-14)


def test_equal_readings_have_exactly_no_scatter():
    found = result(budget("x", given("x", [0.1] * 7)))
    assert (found["value"], found["u"]) == (0.1, 0)


def test_a_series_loses_the_whole_row():
    other = [float(n % 4) for n in range(13)]
    document = budget(
        "a - b", given("a", CALORIFIC, series="s", outliers="chauvenet"), given("b", other, series="s")
    )
    differences = [a - b for a, b in zip(CALORIFIC, other, strict=True) if a != 21302]
    found = result(document)
    assert (found["value"], found["dof"]) == (close(statistics.mean(differences)), 11)
    assert found["u"] == close(statistics.stdev(differences) / 12**0.5)


@pytest.mark.parametrize(
    ("inputs", "path"),
    [
        ([given("x", [1.0])], "inputs.0.readings"),
        ([given("x", [1, "2"])], "inputs.0.readings"),
        ([given("x", [1, float("nan")])], "inputs.0.readings"),
        ([given("x", 1, readings=[1, 2])], "inputs.0.value"),
        ([{"symbol": "x"}], "inputs.0.value"),
        ([given("x", 1, series="s")], "inputs.0.series"),
        ([given("x", [1, 2], series="s"), given("z", [1, 2, 3], series="s")], "inputs.1.series"),
    ],
)
def test_faults(inputs, path):
    assert fault(budget("x", *inputs)) == ("invalid", path)
