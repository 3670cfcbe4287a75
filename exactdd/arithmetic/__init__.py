"""Numbers: reading any of them exactly, writing them, and integer vectors."""

from exactdd.arithmetic.quotients import is_result, printable, quotient
from exactdd.arithmetic.reading import (
    MAX_DIGITS,
    READINGS,
    Rational,
    Reading,
    exact,
    exact_matrix,
    exact_vector,
    is_plain_fraction,
    rational,
    rational_matrix,
    rational_vector,
)
from exactdd.arithmetic.vectors import IntVector, Vector, dot, homogeneous, integer_vector, primitive
from exactdd.arithmetic.writing import (
    approximate,
    bound_text,
    number_text,
    row_text,
    short_text,
    to_float,
    vector_text,
)

__all__ = [
    "MAX_DIGITS",
    "READINGS",
    "IntVector",
    "Rational",
    "Reading",
    "Vector",
    "approximate",
    "bound_text",
    "dot",
    "exact",
    "exact_matrix",
    "exact_vector",
    "homogeneous",
    "integer_vector",
    "is_plain_fraction",
    "is_result",
    "number_text",
    "primitive",
    "printable",
    "quotient",
    "rational",
    "rational_matrix",
    "rational_vector",
    "row_text",
    "short_text",
    "to_float",
    "vector_text",
]
