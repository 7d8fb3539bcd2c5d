"""Gives an input, result or table another name wherever it is used."""

from typing import Any

from .formulas.syntax import canonical, is_name, rename
from .problems import Fault, quoted

Document = dict[str, Any]
_NAMED = ("inputs", "formulas", "tables")


def _declared(document: Document) -> list[str]:
    return [canonical(item.get("symbol") or "") for key in _NAMED for item in document.get(key) or []]


def follow_rename(document: Document, old: str, new: str) -> Document:
    """The formulas and correlations of a document in which `old` has just been declared as `new`."""
    old, new = canonical(old), canonical(new)
    if not is_name(new):
        raise Fault(
            "invalid", f"{quoted(new)} cannot be a name. Start with a letter; use letters, digits and _."
        )
    declared, formulas = _declared(document), document.get("formulas") or []
    texts = [formula.get("expression") or "" for formula in formulas]
    is_used = {name: any(rename(text, name, "\0").count("\0") for text in texts) for name in (old, new)}
    # Once two quantities had one name, nothing could tell them apart again.
    if declared.count(new) > 1 or (is_used[new] and is_used[old]):
        raise Fault("invalid", f"The name {new} is in use. Choose another.")
    if old in declared:
        return document
    changed = dict(document)
    if formulas:
        changed["formulas"] = [
            formula | {"expression": rename(text, old, new)} if text else formula
            for formula, text in zip(formulas, texts, strict=True)
        ]
    if document.get("correlations"):
        changed["correlations"] = [
            pair | {"between": [new if canonical(name) == old else name for name in pair["between"]]}
            if pair.get("between")
            else pair
            for pair in document["correlations"]
        ]
    return changed


def renamed(document: Document, old: str, new: str) -> Document:
    """The document with `old` called `new`, where it is declared and wherever it is used."""
    if not canonical(old) or _declared(document).count(canonical(old)) != 1:
        raise Fault("unknown_symbol", f"{quoted(old)} is not the name of exactly one input, result or table.")
    declarations = {
        key: [
            item | {"symbol": new} if canonical(item.get("symbol") or "") == canonical(old) else item
            for item in items
        ]
        for key in _NAMED
        if (items := document.get(key))
    }
    return follow_rename(document | declarations, old, new)
