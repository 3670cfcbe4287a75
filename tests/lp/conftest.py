import pytest

from exactdd.lp import single_rows, solver, square


@pytest.fixture(params=["small", "large"])
def size(request, monkeypatch):
    """Small programs, which brute force can judge, take the ways of large ones too."""
    if request.param == "large":
        monkeypatch.setattr(square, "_TINY", 0)
        monkeypatch.setattr(square, "_MOST_WORK_OF_FLINT", 0)
        monkeypatch.setattr(solver, "_MOST_ENTRIES_FOR_PIVOTS", 0)
        monkeypatch.setattr(single_rows, "_LEAST_SINGLE_ROWS", 1)
