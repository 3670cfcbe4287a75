"""`check` on a long chain of sums and images, whose vertices are far too many to list."""

import numpy as np
import pytest

import exactdd as xd
from exactdd.polyhedron.combination import Combination

box = xd.Polyhedron.box


def reachable(dim, steps):
    """The exact set, and the generators of the same zonotope in floats."""
    rng = np.random.default_rng(0)
    M, noise = rng.normal(size=(dim, dim)), rng.uniform(0.01, 0.1, dim)
    M *= 0.95 / np.abs(np.linalg.eigvals(M)).max()
    R, G = box([-1] * dim, [1] * dim), np.eye(dim)
    for _ in range(steps):
        R, G = M @ R + box(-noise, noise), np.c_[M @ G, np.diag(noise)]
    return R, G


@pytest.fixture(autouse=True)
def no_listing(monkeypatch):
    monkeypatch.setattr(Combination, "listed", property(listed_if_small))


def listed_if_small(asked):
    assert asked.conversion_size < 10**6, "the check lists the set"
    return asked.listing.value


def claims(G):
    """For each keyword, a right claim and a wrong one."""
    c, high = np.arange(1.0, len(G) + 1), np.abs(G).sum(axis=1)
    value, beyond = np.abs(c @ G).sum(), 1.001 * G @ np.sign(c @ G)
    short = box(-0.999 * high, 2 * high)
    return {
        "maximum": [(c, value), (c, 1.00001 * value)],
        "minimum": [(c, -value), (c, -0.99999 * value)],
        "bounding_box": [(-high, high), (-high, 0.99999 * high)],
        "contains": [(beyond / 2, True), (beyond, True)],
        "subset_of": [(short, False), (short, True)],
        "dim": [len(G), len(G) - 1],
    }


@pytest.mark.parametrize(
    ("dim", "steps", "name"),
    [*[(4, 20, name) for name in claims(np.eye(4))], (8, 30, "maximum"), (8, 30, "contains")],
)
def test_right_and_wrong_claims_are_told_apart(dim, steps, name):
    R, G = reachable(dim, steps)
    right, wrong = (xd.check(R, **{name: claim}) for claim in claims(G)[name])
    assert right.ok
    assert str(wrong).startswith("wrong")


def test_a_rounded_corner_may_be_said_to_lie_on_either_side():
    R, G = reachable(4, 20)
    corner = G @ np.sign(G[0])
    assert {xd.check(R, contains=(corner, x)).verdict for x in (True, False)} == {"exact", "ill-posed"}
