"""The largest budget that is evaluated. Beyond these a document is refused as `too_large`."""

INPUTS = 1_000
FORMULAS = 200
SOURCES = 10_000
TABLES = 200
CORRELATIONS = 10_000
READINGS = 1_000_000
TABLE_ROWS = 100_000
EXPRESSION_CHARACTERS = 20_000
BRACKET_LEVELS = 100
REQUEST_BYTES = 20 * 1024 * 1024

# Limits on products, so that no document within the limits above can hold the server.
ALL_EXPRESSION_CHARACTERS = 100_000
ALL_SPEC_CHARACTERS = 400_000
BREAKDOWN_ROWS = 200_000
INPUTS_IN_A_SERIES = 100
