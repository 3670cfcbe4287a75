"""Reading and writing files: one module a format."""

from exactdd.formats.reading import (
    INPUT_FORMATS,
    read,
    read_listing,
    read_model,
    read_polyhedron,
    read_source,
)
from exactdd.formats.source import InputWarning
from exactdd.formats.writing import write

__all__ = [
    "INPUT_FORMATS",
    "InputWarning",
    "read",
    "read_listing",
    "read_model",
    "read_polyhedron",
    "read_source",
    "write",
]
