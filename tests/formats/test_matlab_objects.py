"""A MATLAB string, table or other object is passed over, unless its name counts."""

import io
import struct

import pytest
from scipy.io import savemat

import exactdd as xd
from tests.formats.samples import TRIANGLE
from tests.formats.test_text_formats import parse

_POINTS = [[0, 0], [4, 0], [0, 1.5]]


def element(kind, *parts):
    content = b"".join(parts)
    return struct.pack("=II", kind, len(content)) + content + bytes(-len(content) % 8)


def with_objects(variables, *names):
    """SciPy cannot write an object: it is a matrix of class 17 around a handle, which is one of class 13."""
    savemat(file := io.BytesIO(), variables)
    flags = {kind: element(6, struct.pack("=II", kind, 0)) for kind in (13, 17)}
    handle = element(14, flags[13], element(5, struct.pack("=ii", 1, 1)), element(1), element(6, bytes(4)))
    objects = (
        element(14, flags[17], *(element(1, x) for x in (name, b"MCOS", b"string")), handle) for name in names
    )
    return file.getvalue() + b"".join(objects)


@pytest.mark.parametrize("variables", [{"V": _POINTS}, {"P": {"V": _POINTS}}, {"X": _POINTS}], ids=str)
def test_unrelated_objects_are_passed_over(variables):
    assert parse(with_objects(variables, b"title", b"when"), table="points") == TRIANGLE


def test_an_object_under_a_name_that_counts_is_refused():
    with pytest.raises(xd.InputError, match="rays"):
        parse(with_objects({"V": _POINTS}, b"rays", b"title"))
