from datetime import timedelta

import pytest
from django.utils import timezone

from projects.models import Run
from projects.services import runs
from tests import cases

RUNS = "/api/v1/runs/"
LONG = {"trials": 10**8, "seed": 1}


@pytest.fixture
def mass(store):
    document = cases.budget("jcgm101-9.3-mass")
    del document["monte_carlo"]
    return store(document)


def test_a_short_run_is_done_at_once_and_joins_the_result_until_the_measurement_changes(api, mass):
    url = f"/api/v1/measurements/{mass.pk}/"
    run = api.post(RUNS, {"measurement": mass.pk}).json()
    assert (run["status"], run["monte_carlo"]["seed"]) == ("done", run["results"]["dm"]["seed"])
    cases.assert_answer(cases.CASES["jcgm101-9.3-mass"], api.get(f"{url}result/").json())
    document = api.get(url).json()["budget"]
    api.patch(url, {"budget": document | {"title": "Only a new title"}})
    assert api.get(f"{RUNS}{run['id']}/").json()["out_of_date"] is False
    document["inputs"][1]["value"] = 2
    api.patch(url, {"budget": document})
    assert api.get(f"{RUNS}{run['id']}/").json()["out_of_date"] is True
    assert "monte_carlo" not in api.get(f"{url}result/").json()["results"][0]


def test_a_long_run_waits_for_a_worker_and_can_be_cancelled(api, mass):
    run = api.post(RUNS, {"measurement": mass.pk, "monte_carlo": LONG}).json()
    assert (run["status"], run["results"]) == ("queued", {})
    assert api.post(f"{RUNS}{run['id']}/cancel/").json()["status"] == "cancelled"
    runs.carry_out.call(run["id"])
    assert Run.objects.get().status == "cancelled"


def test_a_silent_workers_run_says_so_and_can_be_run_again(api, mass):
    first = api.post(RUNS, {"measurement": mass.pk}).json()
    Run.objects.update(status="running", outcome=None, heartbeat=timezone.now() - timedelta(minutes=1))
    lost = api.get(f"{RUNS}{first['id']}/").json()
    assert (lost["status"], "worker stopped" in lost["message"]) == ("interrupted", True)
    assert api.post(f"{RUNS}{first['id']}/again/").json()["results"] == first["results"]


def test_a_stateless_request_is_sent_to_the_runs_for_long_work(api):
    reply = api.post(
        "/api/v1/evaluate/",
        cases.budget("gum-h2-readings") | {"monte_carlo": {"trials": 10**8, "probability": 0.99}},
    )
    (error,) = reply.json()["errors"]
    assert (error["code"], "stored measurement" in error["message"]) == ("too_large", True)


def test_faults_and_outsiders(api, api_for, outsider, mass, store):
    assert (
        api.post(RUNS, {"measurement": mass.pk, "monte_carlo": {"trials": 1}}).json()["errors"][0]["path"]
        == "monte_carlo.trials"
    )
    assert api.post(RUNS, {"measurement": store({}).pk}).status_code == 400
    run, other = api.post(RUNS, {"measurement": mass.pk, "monte_carlo": LONG}).json(), api_for(outsider)
    assert other.post(RUNS, {"measurement": mass.pk}).status_code == 400
    assert {
        other.get(f"{RUNS}{run['id']}/").status_code,
        other.post(f"{RUNS}{run['id']}/cancel/").status_code,
    } == {404}
