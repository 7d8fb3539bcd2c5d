"""SEED, EXAMPLES and PHASES in the environment make a different or a longer run."""

import os
import subprocess
import sys

from tests.conftest import FILES

#: The database holds one of each thing, so that most generated requests get past "not found".
CONFIGURATION = """
[parameters]
"path.id" = 1
"""
CHECKS = [
    f"{part}_conformance" for part in ("status_code", "content_type", "response_headers", "response_schema")
]
OPTIONS = {
    "--checks": ",".join(["not_a_server_error", *CHECKS]),
    "--phases": os.environ.get("PHASES", "fuzzing"),
    "--seed": os.environ.get("SEED", "1"),
    "--max-examples": os.environ.get("EXAMPLES", "10"),
    "--suppress-health-check": "all",
    "--generation-database": "none",
    "--request-timeout": "120",
}


def test_no_server_error_and_no_departure_from_the_schema(install, tmp_path):
    site = install()
    site.run("restore", FILES / "format-1" / "backup.zip")
    (tmp_path / "schemathesis.toml").write_text(CONFIGURATION)
    with site.served() as server:
        command = [
            sys.executable,
            "-m",
            "schemathesis.cli",
            "run",
            "--no-color",
            *map("=".join, OPTIONS.items()),
        ]
        command += ["--header", f"Authorization: {server.credentials['Authorization']}"]
        command += [f"http://127.0.0.1:{server.port}/api/v1/schema/"]
        # In this order, each round still finds something sound to work on.
        for methods in ("GET", "POST", "PUT|PATCH", "DELETE"):
            run = subprocess.run(
                [*command, f"--include-method-regex={methods}"],
                cwd=tmp_path,
                capture_output=True,
                encoding="utf-8",
                timeout=3000,
            )
            print(run.stdout)
            assert run.returncode == 0, run.stderr
