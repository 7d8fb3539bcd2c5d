"""The `ubudget` command."""

import argparse
import io
import json
import os
import sys
from pathlib import Path

from . import __version__

EVALUATE_HELP = "Print the worksheet of a budget document. Needs no database."
USAGE = f"""\
ubudget {__version__}: measurement-uncertainty budgets

  ubudget serve [--port 8000]       Migrate the database, then serve the site on this computer.
  ubudget evaluate FILE [--json]    {EVALUATE_HELP}
  ubudget token USERNAME            Print a new API token.
  ubudget help                      List Django's commands too, such as changepassword.
"""


def add_evaluate_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a budget document in JSON, or - for standard input")
    parser.add_argument("--json", action="store_true", help="print the evaluation as JSON")


def evaluate_file(file: str, as_json: bool) -> int:
    """Print a file's evaluation, or its faults, and give the exit status."""
    from .engine import BudgetError, Problem, evaluate, limits
    from .formats.design import allowances
    from .formats.documents import load_json
    from .formats.places import place
    from .formats.points import points_table
    from .formats.report import build_report
    from .formats.terminal import as_text

    try:
        try:
            with sys.stdin.buffer if file == "-" else Path(file).open("rb") as stream:
                document = load_json(stream.read(limits.REQUEST_BYTES + 1))
        except OSError as error:
            raise BudgetError([Problem("invalid", "", f"Cannot read {file}: {error.strerror}.")]) from None
        evaluation = evaluate(document)
    except BudgetError as error:
        if as_json:
            print(json.dumps({"errors": error.errors}, ensure_ascii=False))
        print(error, file=sys.stderr)
        return 1
    if as_json:
        print(json.dumps(evaluation.as_dict(), ensure_ascii=False, indent=1))
    else:
        found = evaluation.as_dict()["warnings"]
        warnings = [": ".join(filter(None, [place(document, w["path"]), w["message"]])) for w in found]
        more = {
            r["symbol"]: ([allowances(r["design"])] if "design" in r else [])
            + ([points_table(evaluation, r, range(len(r["points"]["U"])))] if "points" in r else [])
            for r in evaluation.as_dict()["results"]
        }
        print(as_text(build_report(evaluation), warnings, more))
    return 0


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # A redirected Windows stream has no θ.
    arguments = sys.argv[1:]
    if arguments in ([], ["-h"], ["--help"]):
        print(USAGE, end="")
    elif arguments == ["--version"]:
        print(__version__)
    elif arguments[0] == "evaluate":
        # Django's settings would create the data folder, which this command has no use for.
        parser = argparse.ArgumentParser(prog="ubudget evaluate", description=EVALUATE_HELP)
        add_evaluate_arguments(parser)
        options = parser.parse_args(arguments[1:])
        sys.exit(evaluate_file(options.file, options.json))
    else:
        from django.core.management import execute_from_command_line

        os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ubudget.settings")
        execute_from_command_line()
