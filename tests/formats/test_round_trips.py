import io
import random
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from scipy.io import savemat
from scipy.sparse import csc_array

import exactdd as xd
from exactdd import Polyhedron
from exactdd.formats.writing import render
from tests.formats.test_text_formats import CLEAN, parse
from tests.polyhedron.test_polyhedron import polyhedra

WEDGE = Polyhedron.from_generators([["1/3", 0, 1, 0], [10**400, 1, 1, 0]], [[0, 1, 0, 0]], [[0, 0, 0, 1]])


@pytest.mark.parametrize("format", ["ine", "json", "csv", "tsv", "txt", "npz"])
@given(P=polyhedra())
def test_what_is_written_reads_back(format, P):
    for side in (None, "h", "v"):
        assert parse(render(P, format, side)) == P


@pytest.mark.parametrize("name", ["a.ine", "a.ext", "a.JSON", "a.csv", "a.npz", "a.mat", "a.ine.gz"])
def test_numbers_that_no_float_holds_survive(name, tmp_path):
    for side in ("h", "v"):
        xd.write(WEDGE, tmp_path / name, to=side)
        assert xd.read(tmp_path / name) == WEDGE
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_npy_holds_floats_where_they_are_exact(tmp_path):
    for x, kind in (("1/4", "f"), ("1/3", "U")):
        xd.write(Polyhedron.from_generators([[x, 1]]), tmp_path / "a.npy")
        assert np.load(tmp_path / "a.npy").dtype.kind == kind
        assert xd.read(tmp_path / "a.npy", table="points").vertices == ((Fraction(x), 1),)
    with pytest.raises(xd.InputError, match=r"use \.npz"):
        xd.write(WEDGE, tmp_path / "a.npy")


def test_floats_edited_in_an_archive_win_over_the_stale_exact_text(tmp_path):
    xd.write(Polyhedron.from_generators([["1/3"]]), tmp_path / "a.npz")
    np.savez(tmp_path / "b.npz", **{**np.load(tmp_path / "a.npz"), "vertices": [[0.5]]})
    assert xd.read(tmp_path / "b.npz").vertices == ((Fraction(1, 2),),)


def test_matlab_names_shapes_and_sparse_matrices(tmp_path):
    variables = {"A": csc_array(-np.eye(2)), "b": np.zeros((2, 1)), "Aeq": [[1, 1]], "beq": 0.1, "note": "x"}
    for content in (variables, {"problem": variables}):
        savemat(tmp_path / "a.mat", content)
        assert xd.read(tmp_path / "a.mat").vertices == ((0, Fraction(0.1)), (Fraction(0.1), 0))


def test_pickles_and_huge_shapes_are_refused():
    pickled, huge = io.BytesIO(), io.BytesIO()
    np.save(pickled, np.array([[Fraction(1)]], dtype=object))
    np.lib.format.write_array_header_1_0(huge, {"descr": "<f8", "fortran_order": False, "shape": (10**12, 0)})
    for file, message in ((pickled, "pickled"), (huge, "beyond the limit")):
        with pytest.raises(xd.InputError, match=message):
            parse(file.getvalue(), table="points")


PIECES = [
    *(
        b"\n",
        b" ",
        b",",
        b";",
        b'"',
        b"-",
        b"/",
        b"0",
        b"e",
        b".",
        b"*",
        b"[",
        b"]",
        b"{",
        b"\0",
        b"\xff",
        b"\t",
    ),
    *(
        b"end",
        b"begin",
        b"linearity 1 ",
        b"nan",
        b"null",
        b"9" * 5000,
        b"*****",
        b"kind",
        b"ray",
        "²٣".encode(),
    ),
]


def damaged(data, draw):
    data = bytearray(data)
    for _ in range(draw.randint(1, 4)):
        start = draw.randrange(len(data) + 1)
        stop = start + draw.choice([0, 0, 1, 1, 3, 10, len(data)])
        data[start:stop] = draw.choice([b"", draw.choice(PIECES), draw.randbytes(1), data[:start][-8:]])
    return bytes(data)


@pytest.mark.parametrize("format", ["ine", "ext", "json", "csv", "txt", "npy", "npz", "mat"])
@pytest.mark.filterwarnings("ignore::exactdd.formats.InputWarning")
def test_a_damaged_file_ends_in_a_result_or_an_input_error(format):
    draw, P = random.Random(format), WEDGE if format != "npy" else parse(CLEAN["ext"])
    samples = (
        [render(P, format, side) for side in "hv"] + [CLEAN[format]] * 2
        if format in CLEAN
        else [render(P, format, "v"), render(P, format, "h")]
    )
    refused = 0
    for _ in range(6 if format == "mat" else 1500):
        sample = draw.choice(samples)
        data = damaged(sample.encode() if isinstance(sample, str) else sample, draw)
        try:
            assert isinstance(
                parse(data, f"a.{format}", table=draw.choice(["points", "ext", "halfspaces"])), Polyhedron
            )
        except xd.InputError as error:
            assert str(error).startswith(f"a.{format}")
            refused += 1
    assert refused
