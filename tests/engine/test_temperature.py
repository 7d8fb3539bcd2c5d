import pytest

from tests.budgets import budget, close, evaluation, fault, faults, given, result, warnings

INPUTS = {
    "a": given("a", 30, "°C", u=0.1),
    "b": given("b", 20, "°C", u=0.1),
    "f": given("f", 68, "°F"),
    "hot": given("hot", 27, "°C", temperature="absolute"),
    "cold": given("cold", -250, "°C", temperature="absolute"),
    "rise": given("rise", 5, "°C", temperature="difference"),
    "big": given("big", 300, "K"),
    "small": given("small", 0.5, "K"),
    "alpha": given("alpha", 0.01, "1/K"),
    "gain": given("gain", 0.5, u=0.01),
    "emf": given("emf", 4000, "µV"),
    "seebeck": given("seebeck", 40, "µV/°C"),
}


def over_all(expression, unit=None):
    return budget(expression, *INPUTS.values(), unit=unit)


@pytest.mark.parametrize(
    ("expression", "unit", "value"),
    [
        ("a", "K", 303.15),
        ("f", "°C", 20),
        ("big", "°C", 26.85),
        ("a - b", "K", 10),
        ("a - f", "K", 10),
        ("(a + b)/2", "°F", 77),
        ("(a + b + f)/3", "°C", 70 / 3),
        ("a + b", "°C", 50),
        ("a + b", "K", 323.15),
        ("a + small", "°C", 30.5),
        ("a - small", "°F", 85.1),
        ("a + rise", "K", 308.15),
        ("rise", "°F", 9),
        ("big - b", "K", 6.85),
        ("big - b", "°C", 6.85),
        ("a - big", "K", 3.15),
        ("(a + big)/2", "K", 301.575),
        ("alpha*(a - b)", None, 0.1),
        ("alpha*(a - 20 [degC])", None, 0.1),
        ("alpha*(a - 293.15 [K])", None, 0.1),
        ("alpha*hot", None, 3.0015),
        ("alpha*rise", None, 0.05),
        ("alpha*(hot + 0.5 [degC])", None, 3.0065),
        ("alpha*((a + b)/2 - f)", None, 0.05),
        ("b + gain*(a - b)", "°F", 77),
        ("gain*(a - b)", "°F", 9),
        ("gain*hot", "°C", 150.075 - 273.15),
        ("2*hot", "°C", 327.15),
        ("max(a, b)", "K", 303.15),
        ("abs(b - a)", "°F", 18),
        ("emf/seebeck", "°C", 100),
        ("b + emf/seebeck", "K", 393.15),
        ("number(a, [degF])", None, 86),
        ("number(a - b, [degF])", None, 18),
        ("number(big, [degC])", None, 26.85),
        ("hot*(3 [kg] + 1 [kg])/4 [kg]", "°C", 27),
        ("(1 [kg]*hot + 2 [kg]*hot)/3 [kg]", "°C", 27),
        ("(1 [kg]*cold + 2 [kg]*cold)/3 [kg]", "°C", -250),
        ("sqrt(hot*hot)", "°F", 80.6),
        ("hot^4/big^4", None, (300.15 / 300) ** 4),
    ],
)
def test_value(expression, unit, value):
    assert result(over_all(expression, unit))["value"] == close(value)


@pytest.mark.parametrize(
    ("expression", "unit", "asked"),
    [
        ("alpha*a", None, ["a"]),
        ("a/b", None, ["a"]),
        ("alpha*(a + b)/2", None, ["a", "b"]),
        ("a^2", None, ["a"]),
        ("1.002*a", "°C", ["a"]),
        ("a + f", "°C", ["a", "f"]),
        ("a - big", "°C", ["big"]),
        ("a + 273.15 [K]", "K", ["a"]),
    ],
)
def test_asks_where_the_answer_depends_on_it(expression, unit, asked):
    errors = faults(over_all(expression, unit))
    assert [(e["code"], e["path"]) for e in errors] == [
        ("ambiguous_temperature", f"inputs.{list(INPUTS).index(name)}.temperature") for name in asked
    ]
    assert [choice["value"] for choice in errors[0]["choices"]] == ["absolute", "difference"]


def test_a_lone_constant_is_asked_about_in_the_formula():
    assert fault(over_all("alpha*2 [degC]")) == ("ambiguous_temperature", "formulas.0.expression")


def test_a_change_of_scale_says_what_was_assumed_until_it_is_stated():
    assert warnings(budget("a", INPUTS["a"], unit="K")) == [("unit_assumption", "inputs.0.temperature")]
    assert warnings(budget("hot", INPUTS["hot"], unit="K")) == []


def test_adding_the_offset_by_hand_is_pointed_out():
    assert ("unit_assumption", "formulas.0.expression") in warnings(
        budget("hot + 273.15 [K]", INPUTS["hot"], unit="K")
    )


def test_a_difference_stays_one_in_the_next_formula():
    document = over_all("alpha*d")
    document["formulas"].append({"symbol": "d", "expression": "a - b", "unit": "°F"})
    assert result(document)["value"] == close(0.1)


def test_a_mean_is_still_asked_about_in_the_next_formula():
    document = over_all("alpha*m")
    document["formulas"].append({"symbol": "m", "expression": "(a + b)/2"})
    assert {error["path"] for error in faults(document)} == {"inputs.0.temperature", "inputs.1.temperature"}


@pytest.mark.parametrize(("role", "value"), [("absolute", 26.85), ("difference", 300)])
def test_a_result_can_say_what_it_is(role, value):
    document = budget("P*R", given("P", 100, "W"), given("R", 3, "K/W"), unit="°C")
    assert warnings(document) == [("unit_assumption", "formulas.0.temperature")]
    document["formulas"][0]["temperature"] = role
    found = evaluation(document)
    assert (found["results"][0]["value"], found["warnings"]) == (close(value), [])


def test_below_absolute_zero():
    assert fault(budget("x", given("x", -300, "°C", temperature="absolute"))) == ("invalid", "inputs.0.value")


@pytest.mark.parametrize(
    ("expression", "unit", "other"),
    [
        ("a - x", "°F", given("x", 0.2, "°C")),
        ("a + x", "°C", given("x", 300, "K")),
        ("a - x", "°C", given("x", 23.2, "K")),
    ],
)
def test_a_term_that_could_be_either_is_pointed_out(expression, unit, other):
    assert warnings(budget(expression, INPUTS["a"], other, unit=unit)) == [
        ("unit_assumption", "inputs.1.temperature")
    ]


def test_a_declared_difference_is_one_in_the_next_formula():
    document = over_all("alpha*r")
    document["formulas"].append({"symbol": "r", "expression": "hot + a - cold", "temperature": "difference"})
    assert result(document)["value"] == close(0.01 * 307)


def test_a_thermocouples_result_is_asked_about_before_it_enters_a_product():
    document = over_all("alpha*t")
    document["formulas"].append({"symbol": "t", "expression": "emf/seebeck", "unit": "°C"})
    assert fault(document) == ("ambiguous_temperature", "formulas.1.temperature")
    document["formulas"][1] |= {"expression": "0 [degC] + emf/seebeck", "temperature": "absolute"}
    assert result(document)["value"] == close(3.7315)
