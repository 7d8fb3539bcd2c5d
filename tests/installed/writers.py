"""Clients that write documents in which every row bears one number, so that half a write shows."""

from http.client import HTTPException


def numbered(n):
    inputs = [
        {"symbol": f"x{i}", "value": n, "sources": [{"name": str(n), "spec": n}] * 3}
        for i in range(2 + n % 5)
    ]
    formulas = [{"symbol": "y", "expression": f"x0*{n}"}]
    return {"format": "ubudget/1", "title": str(n), "inputs": inputs, "formulas": formulas}


def create(server, how_many):
    project = server.post("projects/", {"name": "Under load"})["id"]
    made = [
        server.post("measurements/", {"project": project, "budget": numbered(1)}) for _ in range(how_many)
    ]
    return [f"measurements/{measurement['id']}/" for measurement in made]


def write_on(server, url, acknowledged, should_stop=lambda: False):
    """Each write's number is the version that it makes."""
    for n in range(acknowledged[url] + 1, acknowledged[url] + 2_000):
        try:
            reply = server.send("PATCH", url, {"budget": numbered(n)})
        except (OSError, HTTPException):
            return
        acknowledged[url] = reply.json()["version"]
        if should_stop():
            return


def assert_whole(server, url):
    stored = server.get(url)
    assert stored["budget"] == numbered(stored["version"])
    assert server.get(f"{url}history/")["count"] == stored["version"]
    return stored["version"]
