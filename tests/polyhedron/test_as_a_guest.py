"""A set must behave in the program that holds it: under its limits, in its `if`, and in its `print`."""

import pickle
import sys
from fractions import Fraction

import numpy as np
import pytest

import exactdd as xd
from exactdd import Polyhedron


@pytest.mark.filterwarnings("error")
def test_an_empty_set_is_still_true_but_warns():
    robot = Polyhedron.box([0], [1])
    assert robot & (robot + np.array([1]))
    with pytest.warns(UserWarning, match="is_empty") as caught:
        assert robot & (robot + np.array([2]))
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    "build",
    [
        lambda x: Polyhedron.from_generators([[x]] * 20_000),
        lambda x: Polyhedron.from_inequalities([[x]] * 20_000, [1] * 20_000),
        lambda x: Polyhedron.from_inequalities([[x]] * 20_000, [1] * 20_000, bounds=(0, 1)),
        lambda x: Polyhedron.from_inequalities([[1]] * 20_000, [x] * 20_000),
    ],
)
def test_reading_from_python_obeys_a_limit(build, monkeypatch):
    reads = []

    class Counted:
        denominator = 1

        @property
        def numerator(self):
            return reads.append(None) or 1

    monkeypatch.setattr(xd.monitor.Monitor, "passed_limit", lambda *_: "a limit" if reads else None)
    with pytest.raises(xd.LimitError), xd.limits(time_limit=100):
        build(Counted())
    assert len(reads) < 1000


def test_every_number_of_a_result_can_be_printed():
    limit, big = sys.get_int_max_str_digits(), 10**5000
    P = Polyhedron.from_inequalities([[1], [-1]], [2 * big, 0])
    assert str(P.volume) == "2" + "0" * 5000
    Q, best = Polyhedron.from_generators([[Fraction(1, big)]]), P.maximize([big])
    numbers = [P.volume, P.centroid, P.vertices, P.facets[1].b, P.given.b, P.bounding_box.high, Q.vertices]
    numbers += [*P.chebyshev_ball, best.value, best.point, best.multipliers, Q.maximize([1]).value]
    numbers += [P.nearest([3 * big]), Q.margin(P), ([[1]] @ P).maximize([1]).value, Q.equations[0].a]
    for number in numbers:
        assert all("0" * 5000 in text for text in (str(number), repr(number), f"{number}"))
    assert P.volume == 2 * big == pickle.loads(pickle.dumps(P.volume)) and hash(P.volume) == hash(2 * big)
    assert type(Polyhedron.box([0], [10**300]).volume) is Fraction and sys.get_int_max_str_digits() == limit


@pytest.mark.parametrize("size", [1e-320, 1e-200, 1e200, 1e307])
def test_no_float_error_reaches_a_host_that_raises_them(size):
    rng = np.random.default_rng(0)
    with np.errstate(under="ignore"):
        A, c = (
            rng.uniform(-1, 1, (40, 12)) * np.where(rng.random((40, 12)) < 0.5, size, 1),
            rng.normal(size=12),
        )
        points = rng.uniform(-1, 1, (600, 2)) * size
    with np.errstate(all="raise"):
        cloud = Polyhedron.from_generators(points)
        assert cloud.volume > 0 and np.array_equal(cloud.floats.vertices[0], points[points[:, 0].argmin()])
        P = Polyhedron.from_inequalities(A, np.ones(40), bounds=(-1, 1))
        assert P.maximize(c).point in P and A.max(axis=0) not in Polyhedron.from_generators(A)
