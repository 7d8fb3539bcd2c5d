"""What must be known about a sheet besides the values that calamine reports.

Calamine reports an error cell as empty and 5 % as 0.05. It also allocates a sheet's whole rectangle,
and ends the process if it cannot, so the size has to be known before it is called.
"""

import re
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.parsers import expat

Position = tuple[int, int]

_OWN_COLUMN = (
    r"(?:AVERAGE|STDEV|MEDIAN|SUM|SUBTOTAL|MIN|MAX|COUNT|VAR)[A-Z.]{{0,3}}\((?:[0-9]+[,;])?"
    r"\[?\.?\$?{0}\$?[0-9]+:\.?\$?{0}\$?[0-9]+"
)


class ShownUnit(NamedTuple):
    """The unit that a cell's format shows, and the power of ten by which it scales the stored value."""

    symbol: str
    power: int


PERCENT = ShownUnit("%", 2)
UNCALCULATED = "=formula without a result"


@dataclass
class Survey:
    height: int = 0
    width: int = 0
    #: An upper bound on the characters that the cells take once shared and repeated text is copied.
    characters: int = 0
    has_hidden_rows: bool = False
    #: Text that stands for a cell whose value must not be taken for a reading.
    replaced: dict[Position, str] = field(default_factory=dict)
    units: dict[Position, ShownUnit] = field(default_factory=dict)
    #: Formulas that may never have been calculated, with the values that would show it.
    formulas: dict[Position, tuple[str | float, ...]] = field(default_factory=dict)


def summary_label(formula: str, letters: str) -> str | None:
    """A label for a formula that sums up cells of its own column, which no reading does."""
    found = ":" in formula and re.search(_OWN_COLUMN.format(letters), formula)
    return f"Summary formula {found[0].partition('(')[0]}()" if found else None


def xml_parser() -> expat.XMLParserType:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = _refuse_doctype
    return parser


def _refuse_doctype(*_: object) -> None:
    raise ValueError("Spreadsheets declare no entities, and entities can expand without limit.")


def elements(xml: bytes) -> list[tuple[str, dict[str, str]]]:
    """The elements of a small part in order, without the prefixes of names."""
    found: list[tuple[str, dict[str, str]]] = []

    def start(name: str, attributes: dict[str, str]) -> None:
        found.append((local(name), {local(key): value for key, value in attributes.items()}))

    if len(xml) > 20_000_000:
        raise ValueError("No spreadsheet has an index or styles of this size.")
    parser = xml_parser()
    parser.StartElementHandler = start
    parser.Parse(xml, True)
    return found


def local(name: str) -> str:
    return name.rpartition(":")[2]
