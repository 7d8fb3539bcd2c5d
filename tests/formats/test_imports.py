import json
import math

import pytest
import yaml

from tests.budgets import close, evaluation, result
from tests.conftest import FILES
from tests.formats.test_readings_workbooks import xlsx
from ubudget.engine import BudgetError, inspect
from ubudget.formats.imports import Options, convert

MASS = (FILES / "mass.csv").read_text()
MASS_CELLS = {
    f"{'BCDEFGH'[column]}{row}": float(cell) if cell[0] in "-0123456789" else cell
    for row, line in enumerate(MASS.splitlines(), 2)
    for column, cell in enumerate(line.split(","))
    if cell
}
MASS_U = math.hypot(30.5 / 2, 15.25 / 3**0.5, 10 / 6**0.5, 2.5 * 4.5 / 3**0.5, 8.75)


def one(content, **options):
    found = convert(content.encode() if isinstance(content, str) else content, Options(**options))
    (converted,) = found.budgets
    return converted.budget | {"monte_carlo": None}, " ".join(found.notes + converted.notes)


def refusal(content):
    with pytest.raises(BudgetError) as error:
        one(content)
    return error.value.problems[0]


def suncal(expr="x", *others, top=None, **keys):
    inputs = [{"name": "x", "mean": 10} | keys, *others]
    return one(yaml.safe_dump([{"functions": [{"name": "y", "expr": expr}], "inputs": inputs} | (top or {})]))


def nist(*variables, expression="x", more=""):
    lines = [f"variable{i}={variable}" for i, variable in enumerate(variables)]
    return "\r\n".join([f"nbVar={len(lines)}", "nbReal=10000", *lines, f"expression={expression}", more])


def test_a_suncal_project():
    budget, notes = one((FILES / "power.yaml").read_bytes())
    u_V = math.hypot(math.sqrt(18e-6 / 3 / 4), (0.0025 + 0.0002) / 3**0.5)
    found = result(budget)
    assert (found["value"], found["unit"]) == (close(250), "mW")
    assert found["u"] == close(250 * math.hypot(2 * u_V / 5, 0.04 / 100))
    assert budget["formulas"][0]["limits"] == {"lower": 240}
    assert budget["inputs"][0]["sources"][0]["spec"] == "0.05 % of reading + 20 ppm of range"
    assert "“False accept” was left out" in notes and "counts those others twice" in notes


@pytest.mark.parametrize(
    ("component", "u"),
    [
        ({"unc": "0.2", "k": 2}, 0.1),
        ({"unc": 1, "conf": ".95", "degf": 3}, 1 / 1.959963985),
        ({"dist": "gaussian", "std": 0.3}, 0.3),
        ({"dist": "t", "unc": 1, "conf": 0.95, "degf": 10}, 1 / 2.228138852),
        ({"dist": "t", "scale": 1, "df": 4}, 2**0.5),
        ({"dist": "uniform", "a": 3, "unc": 99, "k": 2}, 3**0.5),
        ({"dist": "triangular", "a": 6}, 6**0.5),
        ({"dist": "arcsine", "a": 2}, 2**0.5),
        ({"dist": "resolution", "a": 12}, 12**0.5),
        ({"dist": "curvtrap", "a": 3, "d": 1.5}, math.sqrt(9 / 3 + 2.25 / 9)),
        ({"dist": "poisson", "v": 9}, 3),
        ({"dist": "gamma", "alpha": 4, "beta": 5}, 0.4),
        ({"dist": "gamma", "a": 4, "scale": 5}, 10),
        ({"dist": "expon", "lambda": 4}, 0.25),
        ({"dist": "lognorm", "mu": 0, "std": 1}, math.sqrt((math.e - 1) * math.e)),
        ({"dist": "beta", "a": 2, "b": 2, "scale": 10}, 10 / 20**0.5),
        ({"dist": "binom", "n": 16}, 2),
        ({"dist": "hist", "hist": [5, 5], "edges": [-3, 0, 3]}, 3**0.5),
        ({"dist": "trapz", "c": 0.25, "d": 0.75, "scale": 2}, math.sqrt(1.25 / 6)),
        ({"dist": "piecewise", "x": [0, 3, 6, 12], "pdf": [0, 1, 2, 0]}, 6**0.5),
        ({"std": "1% + 2"}, 2.1),
        ({"std": "2*(1% + 1ppmrange(1000))"}, 0.202),
        ({"std": "1%range(20) + 1%range(30)"}, 0.5),
    ],
)
def test_suncal_components(component, u):
    assert result(suncal(uncerts=[component])[0])["u"] == close(u, 1e-8)


@pytest.mark.parametrize(("mean", "unit"), [(-10, "V"), (10, "mV")])
def test_where_suncal_is_wrong_we_are_right_and_say_so(mean, unit):
    budget, notes = suncal(mean=mean, units="V", uncerts=[{"std": "1%", "units": unit}])
    assert result(budget)["u"] == close(0.1)
    assert "a share is taken" in notes


@pytest.mark.parametrize(
    "component",
    [{"dist": "uniform"}, {"dist": "levy_stable"}, {"std": "__import__('os')"}, {"std": 1, "units": "kg"}],
)
def test_a_component_that_is_not_carried_over_leaves_no_result(component):
    budget, notes = suncal(units="V", uncerts=[component])
    assert inspect(budget).evaluation is None and "not carried over" in notes


@pytest.mark.parametrize(
    ("expr", "value"),
    [
        ("root(x*100, 3)", 10),
        ("log(E**x) + log(e)", 11),
        ("1/coth(x/10)", math.tanh(1)),
        ("sin(rad(3*x))", 0.5),
        ("deg(atan(x/10))", 45),
        ("-x^2 - (x - 1) + 2^-1/(x*2)", -108.975),
        ("x*[3 m]^2/[-2 m^2]", -45),
    ],
)
def test_suncal_formulas(expr, value):
    assert result(suncal(expr)[0])["value"] == close(value)


def test_a_name_that_suncal_takes_as_zero_is_asked_for():
    budget, notes = suncal("x + drift")
    assert [error.path for error in inspect(budget).errors] == ["inputs.1.value"]
    assert "drift is in a formula but is no input" in notes


def test_pint_multiplies_after_a_slash():
    assert suncal(units="kilogram / meter * second ** 2")[0]["inputs"][0]["unit"] == "kg·s²/m"


def test_suncal_readings():
    pooled = result(suncal(typea=[1, 2, 3], numnewmeas=4)[0])
    assert (pooled["value"], pooled["u"], pooled["dof"]) == (2, close(0.5), close(2))
    assert result(suncal(typea=[[1, 3], [5, 7]])[0])["u"] == close(2)
    assert result(suncal(typea=[4], typea_uncert=0.3)[0])["s"] == close(0.3)


def test_sweeps_become_points_and_a_reverse_calculation_a_target():
    sweeps = [
        {"var": "x", "comp": "nom", "values": [1, 2]},
        {"var": "x", "comp": "u(x)", "param": "unc", "values": [1]},
    ]
    reverse = {"solvefor": "x", "targetnom": 5, "targetunc": 0.25, "func": 0}
    top = {"mode": "reversesweep", "sweeps": sweeps, "reverse": reverse, "colour": "red"}
    budget, notes = suncal("3*x", uncerts=[{"std": "1%"}], top=top)
    assert result(budget)["points"]["u"] == [close(0.03), close(0.06)]
    assert result(budget)["design"]["target"] == 0.5
    assert "The sweep of “x u(x) unc” was left out" in notes and "“colour” left out" in notes


@pytest.mark.parametrize(
    ("stated", "u"), [([], 3**0.5), ([{"var1": "b", "var2": "a", "cor": "0"}], (5 / 3) ** 0.5)]
)
def test_a_system_correlates_its_readings_unless_told_otherwise(stated, u):
    quantities = [
        {"type": "direct", "symbol": s, "typea": data} for s, data in (("a", [1, 2, 3]), ("b", [2, 4, 6]))
    ]
    quantities += [{"type": "indirect", "symbol": "y", "equation": "a + b"}, {"type": "curve"}]
    budget, notes = one(
        yaml.safe_dump([{"mode": "system", "quantities": quantities, "correlations": stated}])
    )
    assert result(budget)["u"] == close(u)
    assert "“curve” quantity was left out" in notes


def test_yaml_is_only_data(tmp_path):
    planted = f"mode: uncertainty\nname: !!python/object/apply:os.mkdir ['{tmp_path}/made']"
    assert "name must be text" in refusal(planted).message
    assert not list(tmp_path.iterdir())
    doubling = "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(60))
    assert refusal(f"mode: sweep\na0: &a0 x\n{doubling}").code == "too_large"
    assert refusal("mode: sweep\na: " + "[" * 40 + "]" * 40).code == "too_large"
    assert "nest" in refusal("mode: sweep\na: " + "[" * 500_000).message
    assert "key twice" in refusal("mode: sweep\nmode: system").message
    assert "refers to nothing" in refusal("mode: sweep\na: &a [*a]").message
    assert "mean is “ten”" in refusal("inputs:\n- {name: x, mean: ten}").message


def test_a_nist_file():
    budget, notes = one((FILES / "area.um").read_bytes())
    a, b = 4 * 0.02 / 2, 3 * 0.1 / 3**0.5 / 2
    assert result(budget)["value"] == close(6)
    assert result(budget)["u"] == close(math.sqrt(a * a + b * b + 2 * 0.25 * a * b))
    assert "side.a is called side_a here" in notes and "/srv" not in json.dumps(budget) + notes


@pytest.mark.parametrize(
    ("variable", "value", "u"),
    [
        ("0;0.2", 0.2, 0.4),
        ("2;2;2", 0.5, 0.05**0.5),
        ("3;8", 8, 4),
        ("4;3", 3, 3),
        ("6;4;3", 12, 6),
        ("8;0;1;0;Inf", (2 / math.pi) ** 0.5, (1 - 2 / math.pi) ** 0.5),
        ("9;5;2", 5, 2),
        ("17;1;7", 4, 3**0.5),
        ("11;1;2;5", 1, 2),
        ("12;1;2;4", 1, 8**0.5),
        ("12;1;2;2", 1, 2),
        ("13;1;2", 1, 2),
        ("14;0;12", 6, 6**0.5),
        ("15;0;0;6", 2, 2**0.5),
        ("19;1;3", 3, 3),
        ("21;5;1;0;10", 5, 1),
        ("22;1;1;2;8", 5, 3**0.5),
        ("23;5;2", 5, 2),
        ("24;1;2;3", 2, 1),
        ("27;16;0.5", 8, 2),
        ("28;6;12", 6, 3),
        ("29;49", 49, 7),
    ],
)
def test_nist_distributions(variable, value, u):
    found = result(one(nist(f"x;{variable}"))[0])
    assert (found["value"], found["u"]) == (close(value), close(u))


def test_each_nist_output_has_its_own_names():
    budget, _ = one(nist("x;7;2;1", expression="a = 3*x;log(a + 2L, 2)", more="expression=a<-x^2;a"))
    assert [r["value"] for r in evaluation(budget)["results"]] == [close(3), 4, 6, 4]


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (nist("x;7;1;1", expression="uniroot(x)"), "uniroot"),
        (nist("x;7;1;1", expression="f = function(a) a;f(x)"), "function"),
        (nist("x;7;1;1", expression="x &gt; 1"), "“>”"),
        (nist("x;7;1;1", expression="x %*% x"), "%*%"),
        (nist("x;7;1;1", expression="x*z"), "z is neither"),
        (nist("x;25;1"), "code 25"),
        (nist("x;7;1"), "2 parameters"),
        (nist("x;10;3;1"), "no standard deviation"),
        (nist("x;7;1;1", "y;7;1;1", more="correlation=true"), "need 1"),
    ],
)
def test_what_nist_files_cannot_bring_is_refused_by_name(text, named):
    assert named in refusal(text).message


@pytest.mark.parametrize(
    "content",
    [
        MASS,
        MASS.upper().replace("(MG)", "(mg)"),
        MASS.replace(",", ";").replace(".", ",").encode("cp1252"),
        MASS.replace(",", "\t").replace("inf", "∞").replace("1.73", "√3").encode("utf-16"),
        xlsx(Notes={"A1": "See the next sheet"}, Budget=MASS_CELLS),
    ],
    ids=["plain", "capitals", "decimal commas", "UTF-16", "workbook"],
)
def test_a_spreadsheet_budget(content):
    budget, notes = one(content)
    found = result(budget)
    assert (found["u"], found["s"], found["k"], found["unit"]) == (close(MASS_U), 8.75, 2, "mg")
    assert found["dof"] == close(9 * (MASS_U / 8.75) ** 4)
    assert budget["title"].lower() == "calibration of a 10 kg weight"
    assert "combined uncertainty is 21.1" in notes and "differ" not in notes


@pytest.mark.parametrize(
    ("text", "u", "note"),
    [
        (
            "Quantity,Value,Standard uncertainty,Distribution,ci\na,100,3,normal,1\nb,7,2,rect,2",
            5,
            "standard uncertainties",
        ),
        ("Source,Value,Distribution,u\na,6,normal,3\nb,8,Normal (k=2),4", 5, "so 2 was assumed"),
        ("Source,Estimate,Limit ±,Distribution\na,100,±3,uniform", 3**0.5, "“Estimate”"),
        ("Source,Value,Distribution\na,3,normal", 3, "no k is stated, so 1"),
        ("Source,Expanded uncertainty\na,3", 1.5, "no k is stated, so 2"),
        ("Source,Value,Distribution\na,1.959963985,Normal 95 %", 1, ""),
        ("Source,Value,Distribution,Divisor\na,3,Rectangular,2", 1.5, "does not go with"),
        ("Source,Value,Distribution,Divisor\na,12,Rectangular,3.46", 12**0.5, "√12"),
        ("Source,Value,Unit,Divisor\na,3,V,1\nb,0,V,1\nc,4000,mV,1", 5, "mV were converted to V"),
        ("Source,Value,Unit,Divisor,Sensitivity\na,3,µm,1,1\nb,2,°C,1,2", 5, "taken to be µm"),
        (
            "Quelle;Wert;Verteilung;Teiler\nExpanded uncertainty of reference;0,5;Normal;2",
            0.25,
            "decimal commas",
        ),
        ("Source,Value,Divisor\nGroup 1,,\na,3,1\nb,negligible,1\nCombined,4,", 3, "They differ"),
    ],
)
def test_layouts_of_spreadsheets(text, u, note):
    budget, notes = one(text)
    assert result(budget)["u"] == close(u, 1e-8)
    assert note in notes


@pytest.mark.parametrize(
    "text",
    [
        "Source,Value,Divisor\na,3,1\nUncertainty of the result,3,",
        "Source,Value,Divisor\na,3,1\nb,,2",
        "Source,Value,Unit,Divisor,Sensitivity\na,3,V,1,1\nb,1,V,1,1\nc,4,%,1,1",
    ],
)
def test_a_doubtful_row_leaves_no_result(text):
    budget, notes = one(text)
    assert inspect(budget).evaluation is None and "Row" in notes


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (MASS.replace("30.5", "3O.5"), "Row 3, column 3"),
        (MASS.replace("Triangular", "Wobbly"), "Row 5, column 4"),
        (MASS.replace("30.5", "30,5"), "Row 3 has more cells"),
        (MASS + "Drift,B,1,Normal,2,1,inf", "Row 8 is a total"),
        ("a,b\n1,2", "No budget was found"),
        ("", "No budget was found"),
    ],
)
def test_spreadsheets_that_are_refused(text, named):
    assert named in refusal(text).message


def test_a_doubtful_decimal_mark_is_asked_about():
    text = "Source;Value;Divisor\na;1,250;1"
    assert refusal(text).path == "decimal"
    assert [result(one(text, decimal=mark)[0])["u"] for mark in ("comma", "point")] == [1.25, 1250]


def test_our_own_document_comes_back_whole():
    document = {"title": "=1+1", "inputs": [{"symbol": "x", "value": 1.5}], "formulas": []}
    assert convert(json.dumps(document).encode()).budgets[0].budget == document
    assert "not a known key" in refusal('{"inputz": []}').message
