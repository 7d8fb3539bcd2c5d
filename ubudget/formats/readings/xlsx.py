"""The survey of an XLSX workbook."""

import re
from collections.abc import Mapping
from functools import lru_cache

from .grid import column_letters
from .names import is_common_unit
from .survey import PERCENT, ShownUnit, Survey, elements, local, summary_label, xml_parser

_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')


def survey_xlsx(parts: Mapping[str, bytes]) -> dict[str, Survey]:
    index = elements(parts["xl/workbook.xml"])
    links = elements(parts["xl/_rels/workbook.xml.rels"])
    targets = {link["Id"]: link["Target"] for name, link in links if name == "Relationship"}
    # Programs that write formulas without calculating them store 0 and ask for a calculation on opening.
    stale = any(name == "calcPr" and found.get("fullCalcOnLoad") in ("1", "true") for name, found in index)
    units = _units_by_style(parts.get("xl/styles.xml", b"<none/>"))
    longest = _longest_shared_text(parts.get("xl/sharedstrings.xml", b""))
    unread = dict(parts)
    surveys: dict[str, Survey] = {}
    for sheet in (found for name, found in index if name == "sheet"):
        if sheet["name"] in surveys:
            raise ValueError("Two sheets have one name.")
        path = "xl/" + targets[sheet["id"]].lower().removeprefix("/").removeprefix("xl/")
        surveys[sheet["name"]] = _Scanner(units, longest, stale).scan(unread.pop(path))
    return surveys


def _longest_shared_text(xml: bytes) -> int:
    # Calamine reserves room for as many texts as the part claims to have.
    if (claim := re.search(rb"uniqueCount\s*=\s*.([0-9]+)", xml)) and int(claim[1]) > len(xml):
        raise ValueError("The count of texts is wrong.")
    return max(map(len, re.split(rb"</(?:\w+:)?si>", xml)))


def _units_by_style(xml: bytes) -> dict[str, ShownUnit]:
    formats = dict(_BUILT_IN_FORMATS)
    styles: list[ShownUnit | None] = []
    section = ""
    for name, found in elements(xml):
        if name in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            section = name
        elif name == "numFmt" and section == "numFmts":
            formats[found["numFmtId"]] = found["formatCode"][:255]
        elif name == "xf" and section == "cellXfs":
            styles.append(_unit_shown(formats.get(found.get("numFmtId", ""), "")))
    return {str(style): unit for style, unit in enumerate(styles) if unit}


def _unit_shown(code: str) -> ShownUnit | None:
    """The unit in a number format. Only a bare % scales the value."""
    code = code.partition(";")[0]
    symbols = _LITERAL.sub("", code)
    if "%" in symbols:
        return PERCENT
    text = "".join(quoted + escaped for quoted, escaped in _LITERAL.findall(code)).strip()
    # A comma after the last digit shows the value in thousands, so the unit is not that of the value.
    return ShownUnit(text, 0) if is_common_unit(text) and not symbols.rstrip().endswith(",") else None


@lru_cache(maxsize=1024)
def _column_of(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,4}", letters):
        raise ValueError("Not a cell reference.")
    return (_column_of(letters[:-1]) + 1 if letters[1:] else 0) * 26 + ord(letters[-1].upper()) - ord("A")


class _Scanner:
    def __init__(self, units: Mapping[str, ShownUnit], longest_text: int, stale: bool) -> None:
        self.units = units
        self.longest_text = longest_text
        self.uncalculated: tuple[str | float, ...] = ("", 0.0) if stale else ("",)
        self.survey = Survey()
        self.parser = xml_parser()
        self.row = self.column = -1
        self.cell: dict[str, str] = {}
        self.text: list[str] = []

    def scan(self, xml: bytes) -> Survey:
        self.parser.StartElementHandler = self._start
        self.parser.Parse(xml, True)
        return self.survey

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if ":" in name:
            name = local(name)
        if name == "c":
            self._start_cell(attributes)
        elif name == "v" or name == "is":
            self._start_value()
        elif name == "row":
            self.row = int(attributes["r"]) - 1 if "r" in attributes else self.row + 1
            self.column = -1
            if "hidden" in attributes and attributes["hidden"] in ("1", "true"):
                self.survey.has_hidden_rows = True
        elif name == "f" and self.cell:
            self._start_formula()
        elif name == "extLst":
            self.cell = {}

    def _start_cell(self, attributes: dict[str, str]) -> None:
        self.cell = attributes
        if reference := attributes.get("r"):
            letters = reference.rstrip("0123456789")
            self.row, self.column = int(reference[len(letters) :]) - 1, _column_of(letters)
        else:
            self.column += 1

    def _start_value(self) -> None:
        survey = self.survey
        if self.row >= survey.height:
            survey.height = self.row + 1
        if self.column >= survey.width:
            survey.width = self.column + 1
        kind = self.cell.get("t")
        if kind == "s":
            survey.characters += self.longest_text
        elif kind == "e":
            self._collect_text()
        elif self.units and (unit := self.units.get(self.cell.get("s", "0"))):
            survey.units[self.row, self.column] = unit

    def _start_formula(self) -> None:
        self._start_value()
        if self.cell.get("t") != "str":
            self.survey.formulas[self.row, self.column] = self.uncalculated
        self._collect_text()

    def _collect_text(self) -> None:
        """Listen to text only inside this element: listening everywhere doubles the time."""
        self.text = []
        self.parser.CharacterDataHandler = self.text.append
        self.parser.EndElementHandler = self._end_text

    def _end_text(self, name: str) -> None:
        self.parser.CharacterDataHandler = self.parser.EndElementHandler = None
        text = "".join(self.text)
        label = summary_label(text, column_letters(self.column)) if local(name) == "f" else text or "#N/A"
        if label:
            self.survey.replaced.setdefault((self.row, self.column), label)
