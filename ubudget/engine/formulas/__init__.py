"""Formulas: their syntax, their operations, and the tapes that evaluate and differentiate them."""
