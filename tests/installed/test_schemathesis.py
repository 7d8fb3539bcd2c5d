import os
import subprocess
import sys

from tests.conftest import FILES

#: The database holds a few of each thing, so that most generated requests get past "not found".
CONFIGURATION = """
[parameters]
"path.id" = 1
"""
CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_headers_conformance"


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
            f"http://127.0.0.1:{server.port}/api/v1/schema/",
        ]
        command += ["--header", f"Authorization: {server.credentials['Authorization']}"]
        command += ["--checks", f"{CHECKS},response_schema_conformance", "--phases", "fuzzing", "--no-color"]
        command += ["--seed", os.environ.get("SEED", "1"), "--max-examples", os.environ.get("EXAMPLES", "10")]
        command += ["--suppress-health-check", "all", "--generation-database", "none"]
        # Deleting comes last, or there would be nothing left to try the others on.
        for choice in ("--exclude-method", "--include-method"):
            run = subprocess.run(
                [*command, choice, "DELETE"],
                cwd=tmp_path,
                capture_output=True,
                encoding="utf-8",
                timeout=3000,
            )
            print(run.stdout)
            assert run.returncode == 0, run.stderr
