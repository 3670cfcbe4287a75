"""The engine's three kernels against a definition-level reference, and against each other."""

import random
from itertools import combinations

import flint
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactdd as xd
from exactdd.arithmetic import dot, primitive
from exactdd.engine import IntegerCone, adjacency, crowded, echelon_basis, graph, pivoting
from exactdd.engine import cone as cone_module
from exactdd.engine import kernel as kernel_module
from exactdd.engine.bits import unpack
from exactdd.engine.order import insertion_order


def force_kernel(monkeypatch, name):
    most = 10**9 if name == "masks" else 0
    monkeypatch.setattr(kernel_module, "MOST_RAYS_IN_LISTS", most)
    ranks = dict.fromkeys(range(50), 0) if name == "graph" else {}
    monkeypatch.setattr(kernel_module, "_ROWS_THAT_FAVOUR_THE_GRAPH", ranks)


def rank(rows):
    return flint.fmpz_mat([list(row) for row in rows]).rank() if rows else 0


def signature(rows, ray):
    """A ray up to scale and lines."""
    return primitive([dot(row, ray) for row in rows])


def reference_rays(rows, width):
    """The null vectors of all sets of rows of corank one that no row cuts off."""
    found = set()
    for chosen in combinations(rows, max(0, rank(rows) - 1)):
        if rank(chosen) == rank(rows) - 1:
            basis, count = flint.fmpz_mat([[0] * width, *map(list, chosen)]).nullspace()
            for column in basis.transpose().tolist()[:count]:
                values = signature(rows, [int(x) for x in column])
                if any(values) and (min(values) >= 0 or max(values) <= 0):
                    found.add(tuple(map(abs, values)))
    return found


def assert_describes(cone, rows, width):
    rays = cone.rays()
    assert sorted(signature(rows, ray) for ray in rays) == sorted(reference_rays(rows, width))
    assert all(ray == primitive(ray) and all(type(x) is int for x in ray) for ray in rays)
    assert [cone.ray(name) for name in cone.names()] == rays
    assert rank(cone.lines) == len(cone.lines) == width - rank(rows)
    assert not any(dot(row, line) for row in rows for line in cone.lines)
    dimension = rank(rays + cone.lines)
    assert cone.rank == dimension - len(cone.lines)
    assert len(echelon_basis(cone.equations())) == width - dimension

    def on(row):
        return tuple(ray for ray in rays if dot(row, ray) == 0)

    facets = {on(row) for row in rows if rank([*on(row), *cone.lines]) == dimension - 1}
    assert sorted(on(cone.rows[i]) for i in cone.facets()) == sorted(facets)
    edges = [
        (i, j)
        for i, j in combinations(range(len(rays)), 2)
        if rank([row for row in rows if dot(row, rays[i]) == 0 == dot(row, rays[j])]) == rank(rows) - 2
    ]
    assert sorted(tuple(sorted(edge)) for edge in cone.edges()) == edges


@st.composite
def small_systems(draw):
    width = draw(st.integers(1, 6))
    row = st.tuples(st.integers(0, 2), *[st.integers(-2, 2)] * (width - 1))
    rows = draw(st.lists(row, max_size=10))
    return rows + [tuple(-x for x in row) for row in rows[: draw(st.integers(0, 1))]], width


@pytest.mark.parametrize("kernel", ["masks", "graph", "table"])
@given(system=small_systems())
def test_offline_and_online_match_the_definition(kernel, system):
    rows, width = system
    with pytest.MonkeyPatch.context() as monkeypatch:
        force_kernel(monkeypatch, kernel)
        assert_describes(IntegerCone.of(rows, [], width), rows, width)
        cone = IntegerCone(width)
        for row in rows:
            before, snapshot, names = cone.rays(), cone.copy(), set(cone.names())
            assert set(cone.cut(row)) == set(cone.names()) - names
            assert snapshot.rays() == before
        assert_describes(cone, rows, width)


def random_rows(seed):
    draw = random.Random(seed)
    width, count = draw.choice([(4, 150), (5, 110), (6, 30), (7, 24), (8, 18)])
    size = draw.choice([1, 1, 2, 10**6, 10**15, 10**160])
    count = min(count, 20) if size > 10**100 else count
    rows = [
        (size * draw.randint(1, 2), *(draw.randint(-size, size) for _ in range(width - 1)))
        for _ in range(count)
    ]
    # Sums of rows touch the cone without cutting it, and a row with its negative flattens it.
    rows += [tuple(map(sum, zip(*draw.sample(rows, 2)))) for _ in range(3)]
    flat = (0, 1, -1) + (0,) * (width - 3)
    return rows + [flat, tuple(-x for x in flat)] * (seed % 3 == 0), width


def summary(cone, rows):
    rays = [signature(rows, ray) for ray in cone.rays()]
    return sorted(rays), sorted(sorted((rays[i], rays[j])) for i, j in cone.edges()), len(cone.facets())


@pytest.mark.parametrize("seed", range(24))
def test_kernels_and_every_path_of_the_adjacency_test_agree(seed, monkeypatch):
    rows, width = random_rows(seed)
    force_kernel(monkeypatch, "masks")
    expected = summary(IntegerCone.of(rows, [], width), rows)
    for kernel in ("graph", "table"):
        force_kernel(monkeypatch, kernel)
        assert summary(IntegerCone.of(rows, [], width), rows) == expected
    # Tiny thresholds send small inputs through the index of rows, hashing, splitting and the threads.
    monkeypatch.setattr(graph, "_MOST_RAYS_FOR_ALL_PAIRS", 0)
    force_kernel(monkeypatch, "graph")
    assert summary(IntegerCone.of(rows, [], width), rows) == expected
    force_kernel(monkeypatch, "table")
    monkeypatch.setattr(adjacency, "_WORDS_FOR_THE_PLAIN_TEST", 0)
    monkeypatch.setattr(adjacency, "_MOST_RAYS_OF_A_CROWD", 0)
    monkeypatch.setattr(adjacency, "_WORDS_PER_BLOCK", 256)
    monkeypatch.setattr(adjacency, "_WORDS_PER_TASK", 16)
    monkeypatch.setattr(adjacency, "_HASHING_COST", -(10**6))
    monkeypatch.setattr(adjacency, "allowed_threads", lambda: 2)
    cone = IntegerCone(width)
    for row in rows:
        cone.cut(row)
    assert summary(cone, rows) == expected


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("rivals", [1, 100])
def test_the_test_for_crowded_rays_agrees_with_the_plain_one(seed, rivals, monkeypatch):
    draw = random.Random(seed)
    corners = [
        (1, *(bits >> i & 1 for i in range(8))) for bits in range(256) if bits.bit_count() in (2, 3, 4)
    ]
    rows, width = random_rows(seed) if seed else (corners + draw.sample(corners, 3), 9)
    force_kernel(monkeypatch, "masks")
    expected = summary(IntegerCone.of(rows, [], width), rows)
    force_kernel(monkeypatch, "table")
    monkeypatch.setattr(adjacency, "_WORDS_FOR_THE_PLAIN_TEST", 0)
    monkeypatch.setattr(adjacency, "_WORDS_OF_A_CROWD", 0)
    monkeypatch.setattr(adjacency, "_ROWS_OF_A_CROWD", 0)
    monkeypatch.setattr(crowded, "_WORDS_PER_BLOCK", 500)
    monkeypatch.setattr(crowded, "_STAGES", (slice(0, 1), slice(1, rivals)))
    assert summary(IntegerCone.of(rows, [], width), rows) == expected


@pytest.mark.parametrize(("words", "rays"), [(1, 1), (2, 64), (3, 65), (5, 200)])
def test_squeezing_keeps_the_rows_of_each_start_in_their_order(words, rays):
    bits = np.random.default_rng(rays).integers(2**64, size=(words, rays), dtype=np.uint64)
    flags, starts = unpack(bits), np.arange(0, rays, 31)
    counts = flags[starts].sum(axis=1)
    common = crowded._squeezed(crowded._rays_on_rows(bits), bits[:, starts], counts, words)
    for place, start in enumerate(starts):
        expected = np.zeros((common.shape[2], 64 * words), dtype=bool)
        expected[:rays, : counts[place]] = flags[:, flags[start]]
        assert np.array_equal(unpack(common[:, place]), expected)


@given(system=small_systems(), patience=st.sampled_from([0, 20]))
def test_the_reverse_conversion_matches_the_definition(system, patience):
    rows, width = system

    def finish(search, size):
        list(search._additions)
        return True

    with pytest.MonkeyPatch.context() as monkeypatch:
        monkeypatch.setattr(cone_module, "_RAYS_BEFORE_REVERSING", 1)
        monkeypatch.setattr(cone_module, "_ROWS_PER_RANK_FOR_REVERSING", 0)
        monkeypatch.setattr(pivoting, "_PIVOTS_PER_RANK_BEFORE_BLAND", patience)
        monkeypatch.setattr(cone_module._ReverseSearch, "finishes_within", finish)
        cone = IntegerCone.of(rows[1:], [], width)
    for row in rows[:1]:
        cone.cut(row)
    assert_describes(cone, rows, width)


def test_a_cyclic_polytope_is_recovered_from_its_facets_without_swelling():
    points = [tuple(t**k for k in range(9)) for t in range(17)]
    facets = IntegerCone.of(points, [], 9).rays()
    cone = IntegerCone.of(facets, [], 9)
    assert len(facets) == len(cone.facets()) == 935 and sorted(cone.rays()) == points


def test_hash_collisions_change_nothing(monkeypatch):
    rows = [(9, *random.Random(i).choices(range(-9, 10), k=5)) for i in range(16)]
    expected = summary(IntegerCone.of(rows, [], 6), rows)
    force_kernel(monkeypatch, "table")
    monkeypatch.setattr(adjacency, "_WORDS_FOR_THE_PLAIN_TEST", 0)
    scrambled = adjacency.scrambled
    monkeypatch.setattr(adjacency, "scrambled", lambda count: scrambled(count) % 5)
    monkeypatch.setattr(adjacency, "_HASHING_COST", -(10**6))
    assert summary(IntegerCone.of(rows, [], 6), rows) == expected


@pytest.mark.parametrize("seed", range(4))
def test_the_order_does_not_depend_on_the_listing(seed):
    rows, width = random_rows(seed)
    shuffled = random.Random(0).sample(rows, len(rows))
    ordered = [rows[i] for i in insertion_order(rows, width)]
    assert ordered == [shuffled[i] for i in insertion_order(shuffled, width)]
    assert sorted(ordered) == sorted(set(rows))


def test_limits_say_how_far_the_work_got():
    cube = [[s * (i == j) for j in range(26)] for i in range(26) for s in (1, -1)]
    with pytest.raises(xd.LimitError, match=r"time limit .* of 53 rows"), xd.limits(time_limit=0.3):
        len(xd.Polyhedron.from_inequalities(cube, [1] * 52).vertices)


def test_a_cone_that_is_cut_online_changes_its_kernel_and_keeps_its_names():
    draw = random.Random(0)
    rows = [(30, *draw.choices(range(-9, 10), k=4)) for _ in range(200)]
    cone, rays, kernels = IntegerCone.of(rows[:10], [], 5), {}, set()
    for row in rows[10:]:
        cone.cut(row)
        kernels.add(type(cone._kernel))
        assert all(rays.setdefault(name, ray) == ray for name, ray in zip(cone.names(), cone.rays()))
    assert len(kernels) == 3 and summary(cone, rows) == summary(IntegerCone.of(rows, [], 5), rows)
