"""What a conversion takes and gives."""

from dataclasses import dataclass, field
from typing import Any

from pydantic import BaseModel, ConfigDict

from ..readings.interface import Encoding, Mark

Document = dict[str, Any]


class Options(BaseModel):
    """Answers to the reader's questions."""

    model_config = ConfigDict(extra="forbid")

    decimal: Mark | None = None
    encoding: Encoding | None = None


@dataclass
class Converted:
    budget: Document
    notes: list[str] = field(default_factory=list)


@dataclass
class Conversion:
    #: What kind of file it was.
    origin: str
    budgets: list[Converted]
    #: About the file as a whole.
    notes: list[str]


def present(**keys: Any) -> Document:
    """An object of a document, without the keys that have nothing to say."""
    return {key: value for key, value in keys.items() if value not in (None, "", [], {})}


def tidied(number: float) -> float:
    """Without the noise of binary arithmetic, which the editor would show."""
    return float(f"{number:.15g}")
