"""Worked examples, most of them published, each with its credit."""

import json
from dataclasses import dataclass
from importlib.resources import files
from typing import Any


@dataclass(frozen=True)
class Example:
    id: str
    credit: str
    budget: dict[str, Any]

    @property
    def document(self) -> dict[str, Any]:
        """The budget with the credit in its description, so that a copy keeps it."""
        return self.budget | {"description": f"{self.budget['description']}\n\nSource: {self.credit}."}


def gallery() -> dict[str, Example]:
    entries = json.loads(files(__name__).joinpath("gallery.json").read_text("utf-8"))
    return {entry["id"]: Example(**entry) for entry in entries}


def sheets() -> list[dict[str, Any]]:
    """The library's first spec sheets: each has a `uuid`, its `sheet`, and perhaps an `instrument`'s UUID."""
    entries: list[dict[str, Any]] = json.loads(files(__name__).joinpath("sheets.json").read_text("utf-8"))
    return entries
