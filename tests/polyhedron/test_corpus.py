"""The counts of the corpus, in both directions."""

import pytest

import exactdd as xd
from tests.polyhedron.test_polyhedron import from_own_facets, from_own_generators
from tests.support import corpus_cases, corpus_file

COUNTS = ("vertices", "rays", "lines", "facets", "equations")


def is_large(row):
    return row["file"].startswith("bench/")


def check_row(row):
    expected = {key: int(row[key]) for key in COUNTS if row[key] != "-"}
    P = xd.read(corpus_file(row["file"]))
    assert {key: len(getattr(P, key)) for key in expected} == expected
    if "facets" in expected:
        back = from_own_generators(P) if row["given"] == "H" else from_own_facets(P)
        assert {key: len(getattr(back, key)) for key in expected} == expected
        assert back == P


@pytest.mark.parametrize("row", corpus_cases(where=lambda row: not is_large(row)))
def test_small_file(row):
    check_row(row)


@pytest.mark.slow
@pytest.mark.parametrize("row", corpus_cases(where=is_large))
def test_large_file(row):
    check_row(row)
