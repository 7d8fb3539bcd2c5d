import pytest
from django.core.management import call_command
from drf_spectacular.generators import SchemaGenerator
from jsonschema import Draft202012Validator, ValidationError

from tests import cases


def closed(node):
    """The same schema, but refusing keys that it does not name."""
    if not isinstance(node, dict):
        return [closed(item) for item in node] if isinstance(node, list) else node
    found = {key: closed(value) for key, value in node.items()}
    return {"additionalProperties": False} | found if "properties" in node and "type" in node else found


@pytest.fixture(scope="module")
def check():
    schema = closed(SchemaGenerator().get_schema(public=True))

    def check(path, method, body, status=None):
        operation = schema["paths"][f"/api/v1/{path}"][method]
        described = operation["responses"][str(status)] if status else operation["requestBody"]
        Draft202012Validator(
            described["content"]["application/json"]["schema"] | {"components": schema["components"]}
        ).validate(body)

    return check


def test_the_schema_is_valid_openapi(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")
    assert "/api/v1/evaluate/" in (tmp_path / "schema.yaml").read_text("utf-8")


def test_the_schema_and_its_browser_need_no_sign_in(client):
    assert client.get("/api/v1/schema/").json()["openapi"] == "3.1.0"
    assert client.get("/api/v1/docs/").status_code == 200


def test_every_case_and_its_answer_fit_the_schema(api, check):
    for case in cases.CASES.values():
        check("evaluate/", "post", case["budget"])
        reply = api.post("/api/v1/evaluate/", case["budget"])
        check("evaluate/", "post", reply.json(), reply.status_code)


def test_the_schema_refuses_what_the_engine_does(check):
    with pytest.raises(ValidationError):
        check("evaluate/", "post", {"inputs": [{"value": "1"}], "formulas": []})


def test_stored_things_fit_the_schema(api, client, check, drag, store):
    unfinished = store({"inputs": [{"value": "abc", "sources": [{"k": -1}]}]})
    for route, url in {
        "projects/": "projects/",
        "projects/{id}/": f"projects/{drag.project_id}/",
        "measurements/": "measurements/",
        "measurements/{id}/": f"measurements/{unfinished.pk}/",
        "measurements/{id}/result/": f"measurements/{unfinished.pk}/result/",
        "examples/": "examples/",
    }.items():
        for reply in (api.get(f"/api/v1/{url}"), client.get(f"/api/v1/{url}")):
            check(route, "get", reply.json(), reply.status_code)
    check(
        "readings/", "post", api.post("/api/v1/readings/", {"text": "1\n2"}, format="multipart").json(), 200
    )
