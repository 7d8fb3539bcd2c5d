"""Random budgets for the property tests."""

from hypothesis import strategies as st

NAMES = ("a", "b", "c")
sizes = st.floats(0.01, 0.2)
values = st.floats(0.5, 2.5)

#: Each keeps its argument inside the function's domain, whatever that argument is.
UNARY = [
    "-({})",
    "sin({})",
    "cos({})",
    "atan({})",
    "tanh({})",
    "asinh({})",
    "exp(sin({}))",
    "({})^2",
    "({})^3",
    "sqrt(1 + ({})^2)",
    "ln(2 + cos({}))",
    "log10(2 + sin({}))",
    "log2(3 + sin({}))",
    "tan(sin({}))",
    "asin(sin({})/2)",
    "acos(cos({})/2)",
    "atanh(sin({})/2)",
    "acosh(3 + sin({}))",
    "sinh(cos({}))",
    "cosh(sin({}))",
    "cbrt(2 + sin({}))",
    "abs(sin({}) - 2)",
]
BINARY = [
    "({}) + ({})",
    "({}) - ({})",
    "({})*({})",
    "({})/(2 + sin({}))",
    "(2 + sin({}))^cos({})",
    "hypot({}, 2 + sin({}))",
    "atan2({}, 2 + cos({}))",
    "max(sin({}), 3 + sin({}))",
    "min(sin({}), 3 + sin({}))",
]


def expressions(names=NAMES, leaves=6):
    return st.recursive(
        st.sampled_from([*names, *names, "2", "0.5", "pi"]),
        lambda inner: (
            st.builds(str.format, st.sampled_from(UNARY), inner)
            | st.builds(str.format, st.sampled_from(BINARY), inner, inner)
        ),
        max_leaves=leaves,
    )


@st.composite
def sources(draw, may_share):
    source = {"spec": draw(sizes), "kind": draw(st.sampled_from(["random", "systematic"]))}
    source["distribution"] = draw(st.sampled_from(["normal", "rectangular", "triangular", "arcsine"]))
    if may_share and draw(st.booleans()):
        source["shared"] = source["kind"]
    return source


@st.composite
def budgets(draw):
    """Two results, one using the other, with shared errors or a stated correlation."""
    may_share = draw(st.booleans())
    document = {
        "inputs": [
            {
                "symbol": n,
                "value": draw(values),
                "sources": draw(st.lists(sources(may_share), min_size=1, max_size=3)),
            }
            for n in NAMES
        ],
        "formulas": [
            {"symbol": "y", "expression": f"z + {draw(expressions((*NAMES, 'z')))}"},
            {
                "symbol": "z",
                "expression": f"a*b + {draw(expressions())}",
                "sources": draw(st.lists(sources(False), max_size=1)),
            },
        ],
    }
    if not may_share:
        document["correlations"] = [{"between": ["a", "b"], "r": draw(st.floats(-1, 1))}]
    return document
