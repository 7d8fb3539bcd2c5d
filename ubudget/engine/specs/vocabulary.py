"""The words of data sheets. To teach the grammar a spelling, add it here.

Case does not matter, a space stands for any or none, and full stops are optional.
"""

import re

BASES = {
    "reading": (
        "reading, readings, rdg., rdng, rd., r.d.g., m.v., measured value, measurement, value, output, "
        "input, indication, indicated value, displayed value, display, setting, set point, o.r., rate, "
        "actual, iv, applied load, load, relative, rel., v.M., v. Mw., Mw., Messwert, Messwertes, "
        "Messwerts, Anzeige, Ablesung, lecture, lect., valeur mesurée, valeur lue"
    ),
    "full_scale": (
        "full scale, f.s., full scale output, f.s.o., full scale range, f.s.r., full scale deflection, "
        "f.s.d., full scale value, full range, full range output, f.r.o., range, rng, rge, measuring range, "
        "measurement range, rated output, r.o., rated capacity, rated load, capacity, Cn, Fnom, "
        "upper range limit, u.r.l., o.f.s., v.E., v. Ew., Ew., Endwert, Messbereichsendwert, MBE, Bereich, "
        "Messbereich, Nennlast, pleine échelle, P.E., E.M., gamme"
    ),
    "span": "span, calibrated span, set span, full span, full scale span, f.s.s., Spanne, Messspanne",
    "points": "absolute, abs., points, point",
}
OF = "of the, of, vom, von, v., der, des, d., de la, de, du, ×, x, *, ·"
RATIOS = {"%": 1e-2, "percent": 1e-2, "‰": 1e-3, "ppm": 1e-6, "ppb": 1e-9}
DIGITS = (
    "digit, digits, dgt., dgts., dig., d, count, counts, cts., ct, l.s.d., l.s.b., lsds, pt, pts, "
    "least significant digit, least significant digits, Stelle, Stellen, point, points, UR"
)
GREATER = "greater, greatest, larger, higher, bigger, more"
SMALLER = "smaller, smallest, less, lesser, lower"
#: Said of a figure without changing it.
TAGS = "BSL, BFSL, B.S.L., B.F.S.L., best straight line, best fit straight line, TEB, max., maximum"
#: The same, but the figure is not guaranteed.
TYPICAL = "typ., typical, typically, nominal"
CONFIDENCE = (
    "confidence level, level of confidence, confidence, coverage probability, coverage, c.l., probability"
)
#: Each is in years.
PERIODS = {
    "year": 1.0,
    "yr": 1.0,
    "a": 1.0,
    "annum": 1.0,
    "Jahr": 1.0,
    "month": 1 / 12,
    "mo": 1 / 12,
    "day": 1 / 365.25,
}
#: Each is in kelvins.
DEGREES = {
    "°C": 1.0,
    "℃": 1.0,
    "ºC": 1.0,
    "degC": 1.0,
    "K": 1.0,
    "°F": 1 / 1.8,
    "℉": 1 / 1.8,
    "degF": 1 / 1.8,
}


def any_of(words: str | dict[str, float]) -> str:
    """A pattern for the longest of these spellings that ends at the end of a word."""
    spellings = words.split(", ") if isinstance(words, str) else list(words)
    patterns = [
        re.escape(word).replace(r"\ ", r"[\s-]*").replace(r"\.", r"(?:\.\s?)?")
        + (r"(?:(?<![^\W\d])|(?![^\W\d]))" if word[-1].isalpha() or word[-1] == "." else "")
        for word in sorted(spellings, key=lambda word: -len(word.replace(".", "")))
    ]
    return f"(?:{'|'.join(patterns)})"
