import csv
import io

import pytest
from python_calamine import CalamineWorkbook

from projects.models import SpecSheet
from tests import cases
from tests.budgets import budget, close, given

API = "/api/v1/measurements/"


@pytest.fixture
def methane(store):
    return f"{API}{store(cases.budget('methane-allowable-pressure')).pk}/"


@pytest.fixture
def calibration(store):
    document = budget(
        "sqrt(x)", given("x", [3.9, 4.1], "m2", u="1 %"), points={"x": [1, -1, 9]}, title="=1+1"
    )
    return f"{API}{store(document).pk}/"


def test_the_target_is_shared_by_equal_effects_with_the_others_held(api, methane):
    # Relative variances: the target's is 0.015², and V keeps its (0.1/65)².
    each = ((0.015**2 - (0.1 / 65) ** 2) / 2) ** 0.5
    found = api.get(f"{methane}equal-effects/", {"among": ["p", "T"]}).json()
    assert [row["u"] for row in found["inputs"]] == [close(60 * each), close(300.15 * each)]
    assert api.get(f"{methane}equal-effects/", {"among": "T"}).json()["inputs"][0]["u"] is None
    assert api.get(f"{methane}equal-effects/", {"among": "m"}).json()["errors"][0]["path"] == "among"


def test_the_library_is_ranked_and_one_entry_applied(api, store):
    document = budget("t", given("t", 280, "°C", sources=[{"spec": 5}, {"spec": 0.3, "kind": "random"}]))
    url = f"{API}{store(document).pk}/"
    ranking = api.get(f"{url}ranking/", {"input": "t", "target": "1.1"}).json()["ranking"]
    platinum = [entry for entry in ranking if "wire" in entry["function"]]
    assert [(entry["title"].split()[3], entry["meets"]) for entry in platinum] == [
        ("A", True),
        ("B", False),
        ("C", False),
    ]
    assert platinum[0]["U"] == close(2 * (0.71**2 / 3 + 0.09) ** 0.5)
    assert api.get(url).json()["version"] == 1
    sheet = SpecSheet.objects.get(pk=platinum[0]["sheet"])
    api.post(
        f"{url}assign/",
        {"input": "t", "sheet": sheet.pk, "function": platinum[0]["function"], "replaces_sources": True},
    )
    assert api.get(f"{url}result/").json()["results"][0]["U"] == platinum[0]["U"]


def test_a_sweep_crosses_the_target_at_the_allowable_value(api, methane):
    found = api.get(
        f"{methane}sweep/", {"vary": "inputs.0.sources.0", "start": 1.745301418048832, "stop": 2, "steps": 2}
    ).json()
    assert (found["U"][0], found["U"][1]) == (close(found["target"][0]), close(0.0855830627641309))
    assert api.get(f"{methane}sweep/", {"vary": "p", "start": "x"}).json()["errors"][0]["path"] == "start"


def test_the_full_evaluation_of_one_point(api, calibration):
    found = api.get(f"{calibration}result/", {"point": 3}).json()["results"][0]
    assert (found["value"], found["s"], found["b"]) == (close(3), close(0.1 / 6), close(0.09 / 6))
    assert [api.get(f"{calibration}result/", {"point": n}).json()["errors"][0]["code"] for n in (2, 4)] == [
        "undefined",
        "out_of_range",
    ]


def test_points_as_csv_and_xlsx(api, calibration):
    table = list(
        csv.DictReader(io.StringIO(api.get(f"{calibration}points/csv/").content.decode("utf-8-sig")))
    )
    heading, *rows = (
        CalamineWorkbook.from_filelike(io.BytesIO(api.get(f"{calibration}points/xlsx/").content))
        .get_sheet_by_index(0)
        .to_python()
    )
    assert heading == list(table[0]) and heading[:3] == ["x (m²)", "y (m)", "s of y (m)"]
    assert ([row["y (m)"] for row in table], [row[1] for row in rows]) == (["1.0", "", "3.0"], [1, "", 3])
    assert "sqrt needs" in table[1]["fault in the evaluation of y"]


def test_renaming_an_input_renames_its_points(api, calibration):
    assert api.post(f"{calibration}rename/", {"old": "x", "new": "A"}).json()["budget"]["points"] == {
        "A": [1, -1, 9]
    }
