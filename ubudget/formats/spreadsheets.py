"""Users' text in files that a spreadsheet opens."""

import re
from typing import TypeVar

T = TypeVar("T")
_LIVE = re.compile(r"'*[=+\-@\t\r]")


def as_inert(cell: T) -> T | str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe. Numbers pass."""
    return f"'{cell}" if isinstance(cell, str) and _LIVE.match(cell) else cell


def from_inert(text: str) -> str:
    return text[1:] if text.startswith("'") and _LIVE.match(text) else text
