"""True answers are accepted, and whatever is accepted is true by brute force."""

import copy
import random
from collections import Counter
from fractions import Fraction
from types import SimpleNamespace

import pytest

import exactdd as xd
from exactdd.arithmetic import integer_vector
from exactdd.certificate import checker
from exactdd.certificate.cuts import Rehearsal
from exactdd.formats.named import from_named
from exactdd.oracle import brute_force


def random_polyhedron(rng):
    """Small entries, so that degenerate, flat, unbounded and empty sets are all common."""
    dim = rng.randint(1, 4)

    def rows(count):
        return [[rng.choice([-1, 0, 0, 1, 1, 2]) for _ in range(dim)] for _ in range(count)]

    one, two = rows(rng.randint(0, 7)), rows(rng.choice([0, 0, 0, 1]))
    if rng.random() < 0.5:
        return xd.Polyhedron.from_generators(one, rows(rng.choice([0, 0, 1, 3])), two, ambient_dim=dim)
    b = [rng.choice([-1, 0, 0, 1, 1, 2]) for _ in one]
    return xd.Polyhedron.from_inequalities(one, b, two, [0] * len(two), ambient_dim=dim)


def is_right(certificate):
    """Reads both as the rest of exactdd does, and decides by brute force."""
    problem, answer = (
        from_named(certificate[key], None, True).polyhedron().given for key in ("problem", "answer")
    )
    dim = certificate["problem"]["ambient_dim"]
    h, v = (problem, answer) if hasattr(problem, "A") else (answer, problem)
    found = brute_force(h.A, h.b, h.A_eq, h.b_eq, ambient_dim=dim)
    if not v.vertices or not found.vertices:
        listed = len(h.A + h.A_eq) - 1 if answer is h else len(v.rays + v.lines)
        return not v.vertices and not found.vertices and not listed
    polar = polar_of(v, dim)
    if polar != polar_of(found, dim):
        return False
    if answer is v:
        return all(len(getattr(v, key)) == len(getattr(found, key)) for key in ("vertices", "rays", "lines"))
    facets = [row for row in polar[0] if any(not row[0] + checker.dot(row[1:], x) for x in v.vertices)]
    return (len(h.A), len(h.A_eq)) == (len(facets), polar[1])


def polar_of(v, dim):
    """The facets of the cone over the generators, in a form that depends only on the set."""
    rows = [[-x for x in row] for row in [*((1, *x) for x in v.vertices), *((0, *r) for r in v.rays)]]
    lines = [(0, *line) for line in v.lines]
    found = brute_force(rows, [0] * len(rows), lines, [0] * len(lines), ambient_dim=dim + 1)
    return found.rays, len(found.lines), xd.engine.echelon_basis(map(integer_vector, found.lines))


def lists_in(value):
    for entry in value.values() if isinstance(value, dict) else value:
        if isinstance(entry, list | dict):
            yield from lists_in(entry)
    if isinstance(value, list) and value:
        yield value


def mutate(certificate, rng):
    home = rng.choice(list(lists_in(certificate)))
    place, choice = rng.randrange(len(home)), rng.random()
    if choice < 0.2:
        del home[place]
    elif choice < 0.3:
        home.append(copy.deepcopy(home[place]))
    elif choice < 0.4:
        rng.shuffle(home)
    elif choice < 0.45:
        home[place] = rng.choice([None, True, 1.0, "x", [], {}, [[]], -1])
    elif type(home[place]) is int:
        home[place] += rng.choice([-1, 1, 2])
    elif type(home[place]) is str and home[place] != "x":
        home[place] = str(Fraction(home[place]) + rng.choice([-1, 1, Fraction(1, 2)]))


def best_proof(certificate, rng):
    """What a forger would write for a changed answer: the honest procedure, on the incidence as it now is."""
    is_h = "A" in certificate["problem"]
    h, v = (checker.Side(certificate[key], key, (key == "problem") == is_h) for key in ("problem", "answer"))
    if not (v if is_h else h).has_vertex:
        return certificate["proof"]
    if "cuts" in certificate["proof"]:
        rehearsal = Rehearsal(h)
        for _ in rehearsal.steps:
            pass
        return rehearsal.proof
    side = rng.choice(["generators", "inequalities"])
    walls, points = (h, v) if (side == "generators") == is_h else (v, h)
    on_wall = [
        frozenset(i for i, point in enumerate(points.one_sided) if not checker.dot(point, wall))
        for wall in walls.one_sided
    ]
    top, faces, seen = frozenset(range(len(points.one_sided))) - frozenset.intersection(*on_wall), [], set()

    def visit(face, path):
        seen.add(face)
        cuts = {face & on: wall for wall, on in enumerate(on_wall) if not face <= on}
        facets = {cut: wall for cut, wall in cuts.items() if not any(cut < other for other in cuts)}
        apex = rng.choice(sorted(face))
        for facet, wall in facets.items():
            if facet and apex not in facet and facet not in seen:
                visit(facet, [*path, wall])
        faces.append([path, apex, list(facets.values())])

    if top:
        visit(top, [])
    return {"flat": certificate["proof"]["flat"], "side": side, "points": sorted(top), "faces": faces}


def change_the_claim(certificate, rng):
    """Drop or move one entry of the answer or the problem, and keep the file well formed."""
    value = certificate[rng.choice(["answer", "answer", "problem"])]
    keys = [key for key in ("vertices", "rays", "lines", "A", "A_eq") if value.get(key)]
    if not keys:
        return
    key = rng.choice(keys)
    place, right = rng.randrange(len(value[key])), value.get(key.replace("A", "b")) if "A" in key else None
    if rng.random() < 0.6:
        for part in (value[key], right) if right else (value[key],):
            del part[place]
    else:
        row, column = (right, place) if right else (value[key][place], rng.randrange(value["ambient_dim"]))
        row[column] = str(Fraction(row[column]) + rng.choice([-1, 1]))


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 9))])
def test_accepted_means_right(seed, kind):
    rng, seen = random.Random(f"{seed} {kind} {checker.FEW_FACETS}"), Counter()
    for _ in range(40):
        polyhedron = random_polyhedron(rng)
        honest = xd.certify(polyhedron).to_json()
        assert xd.verify(honest, problem=polyhedron).ok
        assert is_right(honest)
        for attempt in range(16):
            certificate = copy.deepcopy(honest)
            if attempt % 2:
                for _ in range(rng.randint(1, 2)):
                    mutate(certificate, rng)
            else:
                change_the_claim(certificate, rng)
                certificate["proof"] = best_proof(certificate, rng)
            result = xd.verify(certificate)
            seen[result.message.split(":")[0] if not result.ok else "accepted"] += certificate != honest
            assert not result.ok or is_right(certificate), certificate
    assert min(seen[step] for step in ("accepted", "containment", "completeness", "dimension")) >= 5, seen


def test_the_judge_of_that_property_can_say_no():
    honest = xd.certify(xd.Polyhedron.from_generators([[0, 0], [1, 0], [0, 1]])).to_json()
    assert is_right(honest)
    for A, b in (
        [honest["answer"]["A"][1:], honest["answer"]["b"][1:]],
        [honest["answer"]["A"] * 2, honest["answer"]["b"] * 2],
    ):
        assert not is_right({**honest, "answer": {"ambient_dim": 2, "A": A, "b": b}})


@pytest.mark.usefixtures("kind")
@pytest.mark.parametrize("seed", range(2))
def test_no_proof_survives_a_lost_facet_of_a_degenerate_polytope(seed):
    rng = random.Random(seed)
    corners = [[bits >> i & 1 for i in range(5)] for bits in rng.sample(range(32), 14)]
    honest = xd.certify(xd.Polyhedron.from_generators(corners)).to_json()
    assert xd.verify({**honest, "proof": best_proof(honest, rng)}).ok
    for place in range(len(honest["answer"]["A"])):
        forged = copy.deepcopy(honest)
        del forged["answer"]["A"][place], forged["answer"]["b"][place]
        assert xd.verify({**forged, "proof": best_proof(forged, rng)}).message.startswith(
            ("completeness", "dimension")
        )


@pytest.mark.parametrize("pack", [1, 4, 512])
def test_packed_products_have_the_signs_of_plain_ones(pack, monkeypatch):
    """Entries sit at the edges of bytes, where a slot that is too short would overflow."""
    monkeypatch.setattr(checker, "VECTORS_PER_PACK", pack)
    rng, refused = random.Random(pack), 0

    def side(name, count, signs):
        sizes = [0, 0, 1, *(2 ** rng.choice([3, 4, 7, 8, 15, 16, 64, 200]) - i for i in (0, 1))]
        rows = [[rng.choice(sizes) * rng.choice(sign) for sign in signs] for _ in range(count)]
        labels = [f"{name}{i}" for i in range(count)]
        return SimpleNamespace(is_h=name == "h", one_sided=rows, two_sided=[], labels=labels)

    for _ in range(300):
        width = rng.randint(1, 4)
        signs = [rng.choice([[1], [-1], [1] * 9 + [-1]]) for _ in range(width)]
        h, v = (side(name, rng.randint(1, 9), signs) for name in "hv")
        products = [[checker.dot(row, point) for point in v.one_sided] for row in h.one_sided]
        try:
            found = checker.check_containment(h, v, lambda *_: None)
        except checker.Rejected as rejection:
            _, point, _, row = str(rejection).split()
            assert products[h.labels.index(row)][v.labels.index(point)] < 0
            refused += 1
            continue
        assert min(map(min, products)) >= 0
        for sets, table in zip(found, (products, zip(*products))):
            assert sets == [sum(1 << i for i, x in enumerate(row) if not x) for row in table]
    assert 30 < refused < 270


@pytest.mark.parametrize("seed", range(3))
def test_cuts_in_any_order_leave_the_rays_that_the_engine_finds(seed, monkeypatch):
    rng = random.Random(seed)
    monkeypatch.setattr("exactdd.certificate.cuts._HEAD_START_OF_FACES", -(10**12))
    monkeypatch.setattr(
        "exactdd.certificate.cuts.insertion_order", lambda rows, _: rng.sample(range(len(rows)), len(rows))
    )
    corners = [[bits >> i & 1 for i in range(6)] for bits in rng.sample(range(64), 24)]
    hull = xd.Polyhedron.from_generators(corners, lines=[[1, 2, 0, 0, 1, 0]] * (seed % 2))
    certificate = xd.certify(hull)
    assert len(hull.facets) > 30 and "cuts" in certificate.proof and xd.verify(certificate)
    for place in rng.sample(range(len(hull.facets)), 8):
        forged = copy.deepcopy(certificate.to_json())
        del forged["answer"]["A"][place], forged["answer"]["b"][place]
        assert "leave a ray" in xd.verify(forged).message
