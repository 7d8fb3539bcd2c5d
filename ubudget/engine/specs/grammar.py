"""Reads spec text into a tree.

    spec    = ["≤"] choice {note}
    choice  = ["the greater of"] sum {"or" sum} ["whichever is greater"]
    sum     = ["±"] term {("+" | "±" | "−") term}
    term    = factor {["×" | "/"] factor} [measure] [per]
    factor  = number | "t" | "L" | "|" sum "|" | "(" choice ")"
    measure = ("%" | "ppm" | "µV/V" …) ["of"] [basis] | "×" basis | "digits" | unit
    per     = "/" [number] ("°C" | "year" …)
    note    = "k = 2" | "2σ" | "at 95 %" | "BSL" …

What a word means depends on the input: L is a litre for a volume and the reading for a length,
and d is a digit. That is why this is a hand-written parser and not a grammar file.
"""

import re
from dataclasses import dataclass, field
from typing import Literal

from ..numbers import NUMBER, PLAIN_SIGNS, AmbiguousNumber, matched_number
from ..problems import Fault, quoted
from ..units import Unit, parse_unit
from . import vocabulary as words
from .vocabulary import any_of

Op = Literal["number", "variable", "abs", "mul", "div", "add", "sub", "max", "min", "measure"]


@dataclass
class Node:
    op: Op
    args: list["Node"] = field(default_factory=list)
    number: float = 0.0
    #: The part of the spec that this stands for; for a measure, its unit or ratio as typed.
    text: str = ""
    unit: Unit | None = None
    #: For a measure: a key of vocabulary.BASES, "digits", or nothing.
    basis: str = ""
    #: For a coefficient: the condition that it is per, how much of it, and that as typed.
    per: tuple[str, float, str] | None = None

    def holds(self, op: Op) -> bool:
        return self.op == op or any(arg.holds(op) for arg in self.args)


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


_PLUS_MINUS = _words(r"±|\+\s?/\s?-|\+-")
_EITHER = rf"(?:(?P<max>{any_of(words.GREATER)})|{any_of(words.SMALLER)})"
_OF_THE_TWO = _words(rf"(?:the\s+)?{_EITHER}\s+of:?")
_WHICHEVER = _words(rf",?\s*(?P<open>\()?\s*whichever\s+(?:value\s+)?is\s+(?:the\s+)?{_EITHER}(?(open)\s*\))")
_BASIS = "|".join(f"(?P<{key}>{any_of(spellings)})" for key, spellings in words.BASES.items())
_OF_BASIS = [_words(rf"{any_of(words.OF)}\s*(?:{_BASIS})"), _words(_BASIS)]
_TIMES_BASIS = _words(rf"(?:[×x*·]|of\b)\s*(?:{_BASIS})")
_RATIO = _words(any_of(words.RATIOS))
_DIGITS = _words(any_of(words.DIGITS))
_PER = _words(
    rf"(?:/|per\b)\s*(?P<count>[1-9][0-9]{{0,2}})?\s*"
    rf"(?:(?P<degree>{any_of(words.DEGREES)})|(?P<period>{'|'.join(words.PERIODS)})s?\b)"
)
_DECIMAL = r"[0-9]{1,3}(?:[.,][0-9]{1,6})?"
_NOTE = _words(
    rf"[,;]?\s*(?P<open>\()?\s*(?:at\b|@|with\b)?\s*(?:k\s*=\s*(?P<k>{_DECIMAL})"
    rf"|(?P<sigma>{_DECIMAL})[\s-]*(?:σ|sigma\b)"
    rf"|(?:p\s*=\s*)?(?P<percent>[5-9][0-9](?:[.,][0-9]{{1,6}})?)\s*%\s*{any_of(words.CONFIDENCE)}?"
    rf"|(?P<typical>{any_of(words.TYPICAL)})|{any_of(words.TAGS)})"
)
_UNIT_END = re.compile(r"(?<=[^\s/*·^(-])(?![^\W\d]|[0-9^⁻])")
_LENGTH = (("length", 1.0),)
_PERCENT_OF_T = _words(r"\s*%\s*(?:of|×|x|\*|·)?\s*(?=\|t\|)")
_UNEQUAL = re.compile(r"(?P<sign>[-+]) ?(?P<first>[0-9.][^+]*?)/ ?(?P<other>[-+]) ?(?P<second>[0-9.][^+]*)")
_DEEPEST = 10


def unequal_limits(text: str) -> tuple[str, str] | None:
    """+0.15/−0.05 mm as the specs of its upper and its lower limit."""
    match = _UNEQUAL.fullmatch(text.translate(PLAIN_SIGNS)) if "/" in text else None
    if not match or match["sign"] == match["other"]:
        return None
    first, second = match["first"].strip(), match["second"].strip()
    if NUMBER.fullmatch(first) and (number := NUMBER.match(second)):
        first += second[number.end() :]
    return (first, second) if match["sign"] == "+" else (second, first)


class Parser:
    def __init__(self, text: str, unit: Unit) -> None:
        self.text, self.unit, self.at = (
            _PERCENT_OF_T.sub("/100×", text.translate(PLAIN_SIGNS).replace("½", "0.5")),
            unit,
            0,
        )
        # In kelvin, T would be the thermodynamic temperature, and t is not that.
        temperature = "[tT]" if str(unit) == "°C" else "t"
        self.variable = temperature if unit.is_temperature else "[Ll]" if unit.dimension == _LENGTH else ""
        self.k: float | None = None
        self.probability: float | None = None
        self.assumptions: list[str] = []
        self._depth = 0
        self._in_bars = False

    def parse(self) -> Node:
        self._take(r"[≤<]=?")
        tree = self._choice()
        self._notes()
        self._take(r"\.")
        if self._rest():
            raise self._stuck()
        return tree

    def _rest(self) -> str:
        while self.text[self.at : self.at + 1].isspace():
            self.at += 1
        return self.text[self.at :]

    def _take(self, pattern: str | re.Pattern[str]) -> re.Match[str] | None:
        self._rest()
        match = re.compile(pattern).match(self.text, self.at)
        if match:
            self.at = match.end()
        return match

    def _stuck(self) -> Fault:
        example = "Write it like 0.5 mm, or ±(0.1 % of reading + 2 digits)."
        if not self._rest():
            return Fault("bad_spec", f"The spec ends too soon. {example}")
        where = f"from {quoted(self._rest(), 24)} (character {self.at + 1})"
        return Fault("bad_spec", f"The spec is not understood {where}. {example}")

    def _choice(self) -> Node:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise Fault("bad_spec", f"A spec may nest {_DEEPEST} brackets deep.")
        which = self._take(_OF_THE_TWO)
        options = [self._sum()]
        while self._take(r"(?i),?\s*or\b" if not which else r"(?i),?\s*(?:or|and)\b"):
            options.append(self._sum())
        self._depth -= 1
        if len(options) == 1 and not which:
            return options[0]
        which = which or self._take(_WHICHEVER) or _WHICHEVER.match(self.text, self.at + 1)
        if len(options) == 1:
            raise self._stuck()
        if not which:
            raise Fault("ambiguous_spec", "Which of these applies? End with “, whichever is greater”.")
        return Node("max" if which["max"] else "min", options)

    def _sum(self) -> Node:
        self._take(_PLUS_MINUS)
        total = self._term()
        while True:
            if self._take(_PLUS_MINUS):
                self.assumptions.append(
                    "The ± terms were added. If they are independent, make each a source."
                )
            elif self._rest().startswith("-"):
                # 0.1-0.5 mm is a range, not a subtraction: only a formula in the reading may subtract.
                stuck = self._stuck()
                self.at += 1
                total = Node("sub", [total, self._term()])
                if not total.holds("variable") or total.holds("measure"):
                    raise stuck
                continue
            elif not self._take(r"(?i)\+|plus\b"):
                return total
            self._take(_PLUS_MINUS)
            total = Node("add", [*(total.args if total.op == "add" else [total]), self._term()])

    def _term(self) -> Node:
        self._rest()
        start = self.at
        size = self._factor()
        while not size.holds("measure") and (op := self._operator(size)):
            size = Node(op, [size, self._factor()])
            if size.args[1].holds("measure"):
                raise Fault("bad_spec", "Put the unit after the whole product, like 2 × 0.5 mm.")
        size.text = self.text[start : self.at].strip()
        if size.holds("measure"):
            return self._for_each(size, self._per())
        measure = self._measure()
        if measure is None:
            return size
        measure.args, measure.per = [size], self._per()
        if measure.per and measure.unit and not measure.unit.dimension and not measure.basis:
            measure.basis = self._basis()  # 0.1 %/K of span
        return measure

    def _for_each(self, group: Node, per: tuple[str, float, str] | None) -> Node:
        """(5 ppm + 1 µV)/°C is a coefficient in each of its terms."""
        for index, arg in enumerate(group.args if per and group.op == "add" else []):
            if index and arg.text.isdigit() and arg.op == "number":
                group.args[index] = Node("measure", [arg], basis="digits")
        if per and (group.op != "add" or any(arg.op != "measure" or arg.per for arg in group.args)):
            raise Fault("bad_spec", f"Write {quoted(per[2])} after each term that it applies to.")
        for term in group.args if per else []:
            term.per = per
        return group

    def _operator(self, left: Node) -> Op | None:
        rest = self._rest()
        if _TIMES_BASIS.match(rest) and not (self.variable and re.match(r".\s*\|", rest)):
            return None
        if self.variable == "t" and re.match(r"[×x*·]?\s*T\b", rest):
            raise Fault("ambiguous_spec", "Write t for the reading in °C, or “× reading” for it as typed.")
        if _PER.match(rest) or _NOTE.match(rest) or _WHICHEVER.match(rest):
            return None
        if self._take(r"[×*·⋅]|x(?![^\W\d])"):
            return "mul"
        if self._take("/"):
            return "div"
        opens_bars = rest.startswith("|") and not self._in_bars
        names_the_reading = self.variable and re.match(rf"{self.variable}(?![^\W\d])", rest)
        return (
            "mul"
            if left.op in ("number", "div") and (opens_bars or names_the_reading or rest[:1] == "(")
            else None
        )

    def _factor(self) -> Node:
        if number := self._take(NUMBER):
            try:
                return Node("number", number=matched_number(number))
            except Fault as fault:
                raise Fault(
                    "ambiguous_spec" if isinstance(fault, AmbiguousNumber) else "bad_spec", fault.message
                ) from None
        if self.variable and self._take(rf"{self.variable}(?![^\W\d])"):
            return Node("variable")
        if not self._in_bars and self._take(r"\|"):
            self._in_bars = True
            inner = self._sum()
            self._in_bars = False
            if inner.holds("measure") or not self._take(r"\|"):
                raise self._stuck()
            return Node("abs", [inner])
        if bracket := self._take(r"[(\[]"):
            inner = self._choice()
            if not self._take(r"\)" if bracket[0] == "(" else r"\]"):
                raise self._stuck()
            if inner.op in ("max", "min"):
                self._take(
                    _WHICHEVER
                )  # It may stand after the bracket, where the choice has already seen it.
            return inner
        raise self._stuck()

    def _measure(self) -> Node | None:
        start = self.at
        if basis := self._take(_TIMES_BASIS):
            return Node("measure", number=1.0, basis=basis.lastgroup or "")
        if ratio := self._take(_RATIO):
            if basis_key := self._basis():
                return Node("measure", number=words.RATIOS[ratio[0].lower()], text=ratio[0], basis=basis_key)
            # To a frequency ppm/year has the right dimension for an amount, but it is always drift.
            if (per := _PER.match(self._rest())) and per["period"]:
                return Node("measure", number=words.RATIOS[ratio[0].lower()], text=ratio[0], basis="reading")
            self.at = start
        found = self._unit()
        # d, ct and counts are units too, but only to an input that is measured in them.
        is_own_unit = (
            found
            and found[0].dimension == self.unit.dimension
            and (self.unit.dimension or found[0] == self.unit)
        )
        if not is_own_unit and self._take(_DIGITS):
            return Node("measure", basis="digits")
        if not found:
            return None
        unit, end = found
        text, self.at = self.text[self.at : end], end
        self.assumptions += [note for note in unit.assumptions if note not in self.unit.assumptions]
        basis_key = "" if unit.dimension else self._basis()
        return Node("measure", number=unit.scale, text=text, unit=unit, basis=basis_key)

    def _basis(self) -> str:
        for pattern in _OF_BASIS:
            if basis := self._take(pattern):
                return basis.lastgroup or ""
        return ""

    def _unit(self) -> tuple[Unit, int] | None:
        """The longest unit from here, less a coefficient's "/°C" unless the input's own unit has one."""
        head = re.split(r"[+±,;|=\]]|\s-|\s\(", self._rest()[:32])[0]
        longest = None
        for end in sorted({match.start() for match in _UNIT_END.finditer(head)}, reverse=True):
            try:
                unit = parse_unit(head[:end])
            except Fault:
                continue
            if head[0].isdigit() or not unit.atoms:
                continue
            if unit.dimension == self.unit.dimension and unit.dimension:
                if longest is None or _PER.match(head[end:].lstrip()):
                    return unit, self.at + end
            elif longest is None or _PER.match(head[end:].lstrip()):
                longest = unit, self.at + end
        return longest

    def _per(self) -> tuple[str, float, str] | None:
        match = self._take(_PER)
        if not match:
            return None
        key, table = ("temperature_change", words.DEGREES) if match["degree"] else ("years", words.PERIODS)
        word = (match["degree"] or match["period"]).casefold()
        size = next((size for spelling, size in table.items() if spelling.casefold() == word), None)
        if size is None:
            raise self._stuck()
        return key, size * int(match["count"] or 1), match[0]

    def _notes(self) -> None:
        unclosed = False
        while note := self._take(_NOTE):
            unclosed = (unclosed or bool(note["open"])) and not self._take(r"\)")
            if k := note["k"] or note["sigma"]:
                self.k = self._once(self.k, float(k.replace(",", ".")))
            elif note["percent"]:
                # "0.1 % 60 %" is a slip; a probability stands apart by a comma, a bracket or a word.
                if re.fullmatch(r"[0-9.,]+\s*%\s*", note[0]) and note[0][0].isdigit():
                    self.at = note.start()
                    raise self._stuck()
                self.probability = self._once(
                    self.probability, float(note["percent"].replace(",", ".")) / 100
                )
            elif note["typical"]:
                self.assumptions.append("A typical figure is not guaranteed. It was used as it stands.")
        if unclosed:
            raise self._stuck()

    def _once(self, earlier: float | None, stated: float) -> float:
        if stated == 0 or earlier not in (None, stated):
            raise Fault("bad_spec", "State one coverage factor or probability, greater than zero.")
        return stated
