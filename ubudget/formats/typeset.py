"""Formulas set for reading, as MathML and as plain text, in the order in which they were written."""

import re
from html import escape

from ubudget.engine.formulas.syntax import Node, fold
from ubudget.engine.units import pretty_unit

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon "
    "phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
)
_GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ", strict=True))
_SUM, _SIGNED, _PRODUCT, _FRACTION, _POWER, _ATOM = range(6)
_Set = tuple[str, int]


def symbol_parts(name: str) -> tuple[str, str]:
    """A name's letter and its subscript: rho_air is ρ with "air", and T1 is T with "1"."""
    base, _, subscript = name.partition("_")
    if len(base) > 4 and base not in _GREEK:
        return name, ""  # A word, such as air_density, and not a letter.
    if not (base and subscript):
        match = re.fullmatch(r"(\D+)([0-9]+)", name)
        base, subscript = match.groups() if match else (name, "")
    return _GREEK.get(base, base), ",".join(_GREEK.get(part, part) for part in subscript.split("_") if part)


def symbol_html(name: str) -> str:
    base, subscript = symbol_parts(name)
    return f"<var>{escape(base)}{f'<sub>{escape(subscript)}</sub>' if subscript else ''}</var>"


def mathml(tree: Node, result: str = "") -> str:
    """The formula, after "result =" if a result is named. Every piece of the user's text is escaped."""
    left = f"{_identifier(result)}<mo>=</mo>" if result else ""
    # Browsers do not break a line inside <math>, so each term of a sum gets its own.
    terms = []
    while tree.op in ("add", "sub"):
        terms.append(_term(tree.op, fold(tree.args[1], _math)))
        tree = tree.args[0]
    terms.append(left + fold(tree, _math)[0])
    return "<wbr>".join(f'<math displaystyle="true">{term}</math>' for term in reversed(terms))


def width(tree: Node) -> float:
    """About how many digits wide the formula is when set."""

    def combine(node: Node, args: list[float]) -> float:
        if node.op == "name":
            base, subscript = symbol_parts(node.text)
            return len(base) + 0.7 * len(subscript)
        if node.op in ("div", "pow"):
            return max(args) if node.op == "div" else args[0] + 0.7 * args[1]
        return len(node.text) + len(node.unit or "") + sum(args) + {"number": 0, "mul": 1}.get(node.op, 3)

    return fold(tree, combine)


def _term(op: str, part: _Set) -> str:
    return f'<mo form="infix">{"+" if op == "add" else "−"}</mo>{_bracketed(part, _PRODUCT)}'


def _identifier(name: str) -> str:
    base, subscript = symbol_parts(name)
    letter = f"<mi>{escape(base)}</mi>"
    return f"<msub>{letter}<mtext>{escape(subscript)}</mtext></msub>" if subscript else letter


def _bracketed(part: _Set, least: int) -> str:
    return f"<mrow>{part[0]}</mrow>" if part[1] >= least else f"<mrow><mo>(</mo>{part[0]}<mo>)</mo></mrow>"


def _math(node: Node, args: list[_Set]) -> _Set:
    match node.op:
        case "name":
            return _identifier(node.text), _ATOM
        case "number":
            return _number(node)
        case "unit":
            return f"<mtext>[{escape(pretty_unit(node.unit or ''))}]</mtext>", _ATOM
        case "add" | "sub":
            return args[0][0] + _term(node.op, args[1]), _SUM
        case "neg":
            return f'<mo form="prefix">−</mo>{_bracketed(args[0], _PRODUCT)}', _SIGNED
        case "mul":
            left = args[0][0] if args[0][1] >= _SIGNED else _bracketed(args[0], _SIGNED)
            # Side by side, 2 3 would be a number, 2 ½ a mixed one, and dT m would be one long name.
            joined = node.args[0].op == "number" and not node.args[0].unit and node.args[1].op == "name"
            between = '<mspace width="0.17em"/>' if joined else '<mo lspace="0.12em" rspace="0.12em">·</mo>'
            return f"{left}{between}{_bracketed(args[1], _PRODUCT)}", _SIGNED if args[0][
                1
            ] == _SIGNED else _PRODUCT
        case "div":
            return f"<mfrac><mrow>{args[0][0]}</mrow><mrow>{args[1][0]}</mrow></mfrac>", _FRACTION
        case "pow":
            return f"<msup>{_bracketed(args[0], _ATOM)}<mrow>{args[1][0]}</mrow></msup>", _POWER
    if (node.text or node.op) == "sqrt":
        return f"<msqrt>{args[0][0]}</msqrt>", _POWER
    inside = "<mo>,</mo>".join(arg[0] for arg in args)
    return f"<mtext>{escape(node.text)}</mtext>{_bracketed((inside, _SUM), _ATOM)}", _ATOM


def _number(node: Node) -> _Set:
    mantissa, _, power = node.text.lower().partition("e")
    text = f"<mn>{mantissa}</mn>"
    if power:
        exponent = re.sub(r"^\+?(-?)0*(?=.)", r"\1", power).replace("-", "−")
        text += f"<mo>×</mo><msup><mn>10</mn><mn>{exponent}</mn></msup>"
    if node.unit:
        text += f"<mtext>&nbsp;{escape(pretty_unit(node.unit))}</mtext>"
    return text, _PRODUCT if power or node.unit else _ATOM


def plain(tree: Node) -> str:
    """The formula as it could be typed."""
    return fold(tree, _plain)[0]


def _plain(node: Node, args: list[_Set]) -> _Set:
    def held(index: int, least: int) -> str:
        return args[index][0] if args[index][1] >= least else f"({args[index][0]})"

    match node.op:
        case "name" | "number" | "unit":
            return f"{node.text} [{node.unit}]".strip() if node.unit else node.text, _ATOM
        case "add" | "sub":
            return f"{args[0][0]} {'+' if node.op == 'add' else '-'} {held(1, _PRODUCT)}", _SUM
        case "neg":
            return f"-{held(0, _PRODUCT)}", _SIGNED
        case "mul" | "div":
            return f"{held(0, _SIGNED)}{'*' if node.op == 'mul' else '/'}{held(1, _POWER)}", _PRODUCT
        case "pow":
            return f"{held(0, _ATOM)}^{held(1, _ATOM)}", _POWER
    return f"{node.text or node.op}({', '.join(arg[0] for arg in args)})", _ATOM
