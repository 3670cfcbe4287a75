"""Checks a certificate of exactdd, with nothing but the standard library: python checker.py CERT

Exit status: 0 proved, 1 rejected, 2 no readable file. The format and the proof that these checks
suffice are in docs/certificates.md. A point x is the vector (1, x), a direction r is (0, r), and
a.x <= b is (b, -a), so a generator satisfies an inequality when their product is not negative.
"""

import gzip
import io
import json
import re
import sys
import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache, reduce
from itertools import filterfalse
from math import gcd, lcm
from operator import and_, mul
from typing import Any, NamedTuple

FORMAT = "exactdd-certificate"
MAX_DIGITS, MAX_DIMENSION, MAX_OBJECTIVES = 100_000, 5_000, 1_000
H_KEYS, V_KEYS = ("A", "b", "A_eq", "b_eq"), ("vertices", "rays", "lines")
SAME_SET_KEYS = {1: ("flat", "side", "points", "faces"), 2: ("cuts",)}  # by version
VLP_KEYS = ("format", "version", "sense", "C", "A", "b_lower", "b", "bounds")
NUMBER = re.compile(r"(-?[0-9]+)(?:/([1-9][0-9]*))?")
BYTES_PER_PACK, FEW_FACETS = 2**14, 1000  # these two bear on speed alone
IS_LOW = b"1" * 128 + b"0" * 128  # translates a byte to whether its top bit is clear

Number = int | Fraction
Vector = list[int]
Progress = Callable[[str, int, int], None]


class Rejected(Exception):
    """The certificate proves nothing. The message names the step that fails."""


class Side(NamedTuple):
    """A description: inequalities (the last is t >= 0) and equations, or vertices, rays and lines."""

    name: str
    is_h: bool
    one_sided: list[Vector]
    two_sided: list[Vector]
    labels: list[str]  # of `one_sided`, for messages


def require(condition: object, message: str) -> None:
    if not condition:
        raise Rejected(message)


# Reading. Whatever could be read in two ways is refused.
def unpacked_limit(packed_size: int) -> int:
    return 2**25 + 20 * packed_size


def load(data: bytes) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        require(len(dict(pairs)) == len(pairs), "a JSON key is given twice")
        return dict(pairs)

    try:
        if data.startswith(b"\x1f\x8b"):
            limit = unpacked_limit(len(data))
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limit + 1)
            require(len(data) <= limit, "the gzip file grows too much when unpacked; unpack it first")
        short_integer = cache(lambda text: int(text) if len(text) < 600 else text)
        return json.loads(data, object_pairs_hook=unique, parse_int=short_integer)
    except (ValueError, OSError, EOFError, zlib.error, RecursionError) as error:
        raise Rejected(f"not valid JSON or gzip: {error}") from None


def fields(value: Any, where: str, needed: Sequence[str], optional: Sequence[str] = ()) -> dict[str, Any]:
    require(type(value) is dict, f"{where}: must be a JSON object")
    for key in needed:
        require(key in value, f"{where}: the key {key!a} is missing")
    for key in value:
        require(key in needed or key in optional, f"{where}: the key {key!a:.40} does not belong here")
    return value


def items(value: Any, where: str, length: int | None = None) -> list[Any]:
    require(type(value) is list, f"{where}: must be a list")
    require(length in (None, len(value)), f"{where}: has {len(value)} entries, not {length}")
    return value


def indices(value: Any, where: str, count: int) -> list[int]:
    require(set(map(type, items(value, where))) <= {int}, f"{where}: an index is not an integer")
    require(not value or (min(value) >= 0 and max(value) < count), f"{where}: an index is out of range")
    require(len(set(value)) == len(value), f"{where}: an index is repeated")
    return value


def integer(text: str) -> int:
    """In halves, since Python refuses to read long numbers at once."""
    if (half := len(text) // 2) < 300:
        return int(text)
    return integer(text[:-half]) * 10**half + (-1 if text[0] == "-" else 1) * integer(text[-half:])


def ratio(value: Any, where: str) -> tuple[int, int]:
    """The numerator, and the positive denominator."""
    if type(value) is int:
        return value, 1
    if type(value) is not str or not (match := NUMBER.fullmatch(value)):
        raise Rejected(f'{where}: a number must be an integer or a string such as "-3/7"')
    top, bottom = match.groups("1")
    if len(value) < 600:
        return int(top), int(bottom)
    require(max(len(top.lstrip("-")), len(bottom)) <= MAX_DIGITS, f"{where}: a number has too many digits")
    return integer(top), integer(bottom)


def number(value: Any, where: str) -> Number:
    top, bottom = ratio(value, where)
    return top if bottom == 1 else Fraction(top, bottom)


def numbers(value: Any, where: str, length: int | None) -> list[Number]:
    return [number(x, where) for x in items(value, where, length)]


def matrix(value: Any, where: str, width: int, height: int | None = None) -> list[list[Number]]:
    return [numbers(row, f"{where}[{i}]", width) for i, row in enumerate(items(value, where, height))]


def combination(value: Any, where: str, count: int) -> dict[int, Number]:
    """Positive weights on some of `count` things."""
    chosen = indices(items(value, where, 2)[0], where, count)
    weights = numbers(value[1], where, len(chosen))
    require(all(weight > 0 for weight in weights), f"{where}: a weight is not positive")
    return dict(zip(chosen, weights))


def whole(ratios: list[tuple[int, int]]) -> Vector:
    """The positive multiple whose entries are coprime integers."""
    scale = lcm(*{bottom for _, bottom in ratios})
    vector = [top * (scale // bottom) for top, bottom in ratios]
    return vector if (factor := gcd(*vector)) <= 1 else [x // factor for x in vector]


def coprime(vector: Sequence[Number]) -> Vector:
    return whole([x.as_integer_ratio() for x in vector])


def read_side(value: dict[str, Any], name: str, is_h: bool) -> Side:
    dim = value["ambient_dim"]
    require(type(dim) is int and 1 <= dim <= MAX_DIMENSION, f"{name}: ambient_dim must be from 1 to 5000")
    keys, value = ("A", "A_eq") if is_h else V_KEYS, {"vertices": [[0] * dim]} | value
    labels, tables = [], []
    for key in keys:
        rows = items(value.get(key, []), f"{name}.{key}")
        names, right = [f"{name}.{key}[{i}]" for i in range(len(rows))], key.replace("A", "b")
        leads = [int(key == "vertices")] * len(rows)
        if is_h:
            leads = items(value.get(right, []), f"{name}.{right}", len(rows))
        labels += names if key != keys[-1] else []
        entries = ((where, [t, *items(row, where, dim)]) for where, t, row in zip(names, leads, rows))
        vectors = (whole([ratio(x, where) for x in entry]) for where, entry in entries)
        tables.append([[vector[0], *negated(vector[1:])] if is_h else vector for vector in vectors])
    if is_h:
        return Side(name, True, [*tables[0], [1] + [0] * dim], tables[1], [*labels, "t >= 0"])
    return Side(name, False, tables[0] + tables[1], tables[2], labels)


# Arithmetic, and sets of indices as the bits of an integer.
def dot(left: Iterable[Any], right: Iterable[Any]) -> Any:
    return sum(map(mul, left, right))


def negated(vector: Vector) -> Vector:
    return [-x for x in vector]


def both_ways(vectors: list[Vector]) -> list[Vector]:
    return [*vectors, *map(negated, vectors)]


def unit_vectors(width: int) -> list[Vector]:
    return [[0] * i + [1] + [0] * (width - 1 - i) for i in range(width)]


def slide(vector: Vector, value: int, pivot: Vector, pivot_value: int) -> Vector:
    """Along `pivot`, until a form with these values vanishes. It keeps its sign if `pivot_value` > 0."""
    return whole([(pivot_value * x - value * p, 1) for x, p in zip(vector, pivot)]) if value else vector


def rank(vectors: list[Vector]) -> int:
    basis: dict[int, Vector] = {}
    for vector in vectors:
        for column, pivot in basis.items():
            vector = slide(vector, vector[column], pivot, pivot[column])
        if any(vector):
            basis[next(column for column, x in enumerate(vector) if x)] = vector
    return len(basis)


def members(bits: int) -> list[int]:
    found = []
    while bits:
        found.append(bits.bit_length() - 1)
        bits ^= 1 << found[-1]
    return found


def common(sets: list[int], chosen: Iterable[int], start: int) -> int:
    return reduce(and_, map(sets.__getitem__, chosen), start)


def incidence(many: Side, few: Side, progress: Progress) -> tuple[list[int], list[int]]:
    """No product is negative. Returns for each entry of `many` those of `few` on it, and the reverse."""
    at_vector: list[int] = []
    rows, runs = few.one_sided, [many.one_sided]
    on_row, reach = [0] * len(rows), 1 + max(sum(map(abs, row)) for row in rows)
    while runs:
        run = runs.pop()
        # A column of the run is one integer, with a slot for each vector. All products are below `half`.
        size = (reach * max(max(map(abs, column)) for column in zip(*run))).bit_length() // 8 + 1
        if len(run) > 1 and len(run) * size > BYTES_PER_PACK:
            runs += [run[len(run) // 2 :], run[: len(run) // 2]]
            continue
        half, ones = 1 << 8 * size - 1, int.from_bytes((1).to_bytes(size) * len(run))
        tops, table = half * ones, []
        slots = (b"".join([(half + x).to_bytes(size) for x in column]) for column in zip(*reversed(run)))
        columns = [int.from_bytes(data) - tops for data in slots]
        for i, row in enumerate(rows):
            progress("entries", len(at_vector), len(many.labels))
            total = sum([x * column for x, column in zip(row, columns) if x], tops)  # slots of half + product
            if negative := total & tops ^ tops:
                pair = many.labels[len(at_vector) + members(negative)[-1] // (8 * size)], few.labels[i]
                raise Rejected("containment: " + " violates ".join(pair[::-1] if many.is_h else pair))
            table.append((total - ones).to_bytes(size * len(run))[::size].translate(IS_LOW))
            on_row[i] |= int(table[-1], 2) << len(at_vector)
        digits = b"".join(table[::-1])
        at_vector += [int(digits[j :: len(run)], 2) for j in reversed(range(len(run)))]
    return at_vector, on_row


# The steps of the proof.
def check_containment(h: Side, v: Side, progress: Progress) -> tuple[list[int], list[int]]:
    """Every generator satisfies every row. Returns the generators on each inequality, and the reverse."""
    for equation in h.two_sided:
        holds = not any(dot(equation, generator) for generator in v.one_sided + v.two_sided)
        require(holds, f"containment: a generator of the {v.name} violates an equation of the {h.name}")
    for row, label in zip(h.one_sided, h.labels):
        require(not any(dot(row, line) for line in v.two_sided), f"containment: a line crosses {label}")
    return incidence(h, v, progress) if len(h.labels) > len(v.labels) else incidence(v, h, progress)[::-1]


def check_flat(side: Side, proof: dict[str, Any]) -> list[Vector]:
    """One-sided entries of which a positive combination cancels: they are two-sided in truth."""
    weights = combination(proof["flat"], "proof.flat", len(side.one_sided))
    flat = [side.one_sided[i] for i in weights]
    total = coprime([dot(weights.values(), column) for column in zip(*flat)])
    cancels = not flat or rank([*side.two_sided, total]) == rank(side.two_sided)
    require(cancels, "flatness: the weighted entries do not cancel")
    return flat


def doubtful_ridges(children: dict[int, tuple[int, list[int]]], facets: list[int], apex: int) -> list[Any]:
    """Pairs of a child and its facet. Left out are only ridges that are an intersection of `facets`."""
    if len(facets) <= FEW_FACETS:
        left = {
            child: set(own).difference(map(child.__and__, facets)) for child, (_, own) in children.items()
        }
        return [(child, ridge) for child, ridges in left.items() for ridge in ridges]
    meet = {facet & ~(1 << apex): facet for facet in facets}  # of some of the facets that hold the key
    for child, (_, ridges) in children.items():
        for ridge in ridges:
            meet[ridge] = meet.get(ridge, child) & child
    return [(child, ridge) for child, (_, own) in children.items() for ridge in own if meet[ridge] != ridge]


def check_faces(proof: dict[str, Any], on_wall: list[int], at_point: list[int], progress: Progress) -> int:
    """Returns a height h: the points have rank at least h, and if exactly h, each facet is on a wall."""
    # Points are generators and walls are inequalities, or the reverse. A face is a set of points.
    top = sum(1 << i for i in indices(proof["points"], "proof.points", len(at_point)))
    proved: dict[int, tuple[int, list[int]]] = {}  # the height and the facets of each face

    def describe(face: int) -> tuple[int, list[int]]:
        """A face that is not listed must be a simplex: each of its facets leaves out one point."""
        return proved.get(face) or (face.bit_count(), [face ^ 1 << i for i in members(face)])

    for step, entry in enumerate(items(proof["faces"], "proof.faces")):
        progress("faces", step, len(proof["faces"]))
        where = f"proof.faces[{step}]"
        path, apex, walls = items(entry, where, 3)
        face = common(on_wall, indices(path, where, len(on_wall)), top)
        facets = [face & on_wall[wall] for wall in indices(walls, where, len(on_wall))]
        indices([apex], where, len(at_point))  # facets through the apex are found from the others
        require(face not in facets, f"completeness: {where} lists a wall that holds the whole face")
        children = {facet: describe(facet) for facet in facets if not facet >> apex & 1}
        require(children, f"completeness: in {where}, no facet avoids the apex")
        doubtful = doubtful_ridges(children, facets, apex)
        listed = sum(1 << wall for wall in walls) if doubtful else 0
        for child, ridge in doubtful:
            progress("faces", step, len(proof["faces"]))
            holding = common(at_point, members(ridge), listed)
            closed = common(at_point, members(child ^ ridge), holding) != holding
            require(closed, f"completeness: in {where}, a ridge has no second facet")
        proved[face] = 1 + min(height for height, _ in children.values()), facets
    require(top in proved, "completeness: the whole cone is not among the faces")
    return proved[top][0]


def cut(rays: list[tuple[int, Vector]], wall: Vector, bit: int, shared: int) -> Iterator[tuple[int, Vector]]:
    """The extreme rays of the part of a cone within a wall. Each ray comes after the set of its walls."""
    valued = [(on, ray, dot(wall, ray)) for on, ray in rays]
    yield from ((on if value else on | bit, ray) for on, ray, value in valued if value >= 0)
    for lost, outer, below in (entry for entry in valued if entry[2] < 0):
        near = [entry for entry in valued if (entry[0] & lost).bit_count() >= shared and entry[0] != lost]
        # Two rays span an edge unless a third lies on all their common walls and more. It would come first.
        gaps = sorted([lost ^ lost & on for on, _, _ in near], key=int.bit_count)
        for on, inner, above in near:
            if above > 0 and next(filterfalse(on.__and__, gaps)) == lost ^ lost & on:
                yield lost & on | bit, slide(outer, below, inner, above)


def check_cuts(given: Side, found: Side, cuts: Any, progress: Progress) -> None:
    """Cut the whole space by given entries, and find nothing left but what the answer generates."""
    order, sizes = items(cuts, "proof.cuts", 2)
    walls = [given.one_sided[i] for i in indices(order, "proof.cuts", len(given.one_sided))]
    walls = both_ways(given.two_sided) + walls
    sizes = [None] * 2 * len(given.two_sided) + numbers(sizes, "proof.cuts", len(order))
    width = len(found.one_sided[0])
    lines, rays = dict(enumerate(unit_vectors(width))), list[tuple[int, Vector]]()
    for step, (wall, size) in enumerate(zip(walls, sizes)):
        key = next((key for key, line in lines.items() if dot(wall, line)), None)
        if key is None:
            old, rays = rays, []
            for entry in cut(old, wall, 1 << step, width - len(lines) - 2):
                progress("cuts", step, len(walls))
                rays.append(entry)
        else:  # half of this line is left as a ray, and all else slides along it into the wall
            progress("cuts", step, len(walls))
            value, pivot = max((dot(wall, half), half) for half in both_ways([lines.pop(key)]))
            lines = {key: slide(line, dot(wall, line), pivot, value) for key, line in lines.items()}
            rays = [(on | 1 << step, slide(ray, dot(wall, ray), pivot, value)) for on, ray in rays]
            rays.append(((1 << step) - 1, pivot))
        require(size in (None, len(rays)), f"completeness: cut {step} leaves {len(rays)} rays, not as stated")
    require(len(lines) == rank(found.two_sided), "dimension: the cuts leave lines that the answer lacks")
    entries = found.one_sided
    for key, line in lines.items():
        entries = [slide(entry, entry[key], line, line[key]) for entry in entries]
    missing = {tuple(ray) for _, ray in rays}.difference(map(tuple, entries))
    require(not missing, "completeness: the cuts leave a ray that the answer lacks")


def check_minimal(side: Side, own: list[int], opposite: list[int]) -> None:
    """No entry can go. `own` holds what is tight on each entry, and `opposite` is its transpose."""
    independent = rank(side.two_sided) == len(side.two_sided)
    require(independent, f"minimality: the {'equations' if side.is_h else 'lines'} are dependent")
    copies, most, everyone = Counter(own), max(map(int.bit_count, own)), (1 << len(own)) - 1
    for i, label in enumerate(side.labels[:-1] if side.is_h else side.labels):
        require(own[i].bit_count() < len(opposite), f"minimality: {label} is zero or two-sided")
        is_largest = own[i].bit_count() == most  # then only an equal set can hold it
        alone = copies[own[i]] == 1 if is_largest else common(opposite, members(own[i]), everyone) == 1 << i
        require(alone, f"minimality: {label} is redundant")


def check_same_set(given: Side, found: Side, proof: dict[str, Any], progress: Progress) -> None:
    """The two descriptions are of one set, and what the answer lists of them is minimal."""
    h, v = (given, found) if given.is_h else (found, given)
    on_row, at_generator = check_containment(h, v, progress)
    if "cuts" in proof:
        check_cuts(given, found, proof["cuts"], progress)
    else:
        flat = check_flat(given, proof)
        require(
            proof["side"] in ("generators", "inequalities"), "proof.side: must be generators or inequalities"
        )
        sets = (on_row, at_generator) if proof["side"] == "generators" else (at_generator, on_row)
        height = check_faces(proof, *sets, progress)
        room = len(h.one_sided[0]) - rank(given.two_sided + flat) - rank(found.two_sided)
        require(
            height == room, f"dimension: entries may be missing, as the faces reach rank {height} of {room}"
        )
    for side, own, opposite in ((h, on_row, at_generator), (v, at_generator, on_row)):
        if side.name == "answer":
            check_minimal(side, own, opposite)


def has_point(v: Side) -> bool:
    return any(generator[0] for generator in v.one_sided)


def check_empty_answer(side: Side) -> None:
    """The empty set is no generator at all, or the one row 0 <= -1."""
    rows = [negated(side.one_sided[-1]), side.one_sided[-1]] if side.is_h else []
    require(side.one_sided == rows and not side.two_sided, "emptiness: the answer is not the empty one")


def counts(side: Side) -> str:
    if side.is_h:
        return f"facets: {len(side.one_sided) - 1}, equations: {len(side.two_sided)}"
    vertices = sum(1 for generator in side.one_sided if generator[0])
    return f"vertices: {vertices}, rays: {len(side.one_sided) - vertices}, lines: {len(side.two_sided)}"


def check_conversion(problem: Any, answer: Any, proof: Any, progress: Progress) -> str:
    is_h = any(key in problem for key in H_KEYS)
    sides = []
    for value, name, h in ((problem, "problem", is_h), (answer, "answer", not is_h)):
        keys = H_KEYS if h else V_KEYS
        fields(value, name, ["ambient_dim"], keys)
        require(len(value) > 1, f"{name}: has none of the keys {', '.join(keys)}")
        sides.append(read_side(value, name, h))
    given, found = sides
    require(problem["ambient_dim"] == answer["ambient_dim"], "answer: ambient_dim is not the problem's")
    if has_point(found if is_h else given):
        check_same_set(given, found, fields(proof, "proof", SAME_SET_KEYS[version_of(proof)]), progress)
        return f"the answer is exactly the problem's set, listed minimally ({counts(found)})"
    check_empty_answer(found)
    flat = check_flat(given, fields(proof, "proof", ["flat"]))
    require(not is_h or given.one_sided[-1] in flat, "emptiness: the rows are not shown to force t = 0")
    return "the problem's set is empty, as the answer says"


def read_vlp(problem: dict[str, Any], dim: int) -> tuple[list[list[Number]], list[dict[int, Number]]]:
    """In z = (t, x, c), where c gives a vector of the ordering cone: the image, and the rows r.z >= 0."""
    kind = "dual_cone" if (is_dual := "dual_cone" in problem) else "cone"
    fields(problem, "problem", VLP_KEYS, [kind, "k"])
    check_version(problem, "exactdd-vlp", 1)
    require(problem["sense"] in ("min", "max"), "problem.sense: must be min or max")
    require(dim <= MAX_OBJECTIVES, "problem: has more than 1000 objectives")
    n = len(items(problem["bounds"], "problem.bounds"))
    C, A = matrix(problem["C"], "problem.C", n, dim), matrix(problem["A"], "problem.A", n)
    unit = unit_vectors(dim)
    cone = matrix(problem.get(kind, unit), f"problem.{kind}", dim)
    numbers(problem.get("k", unit[0]), "problem.k", dim)  # it has no bearing on the image
    sign, added = 1 if problem["sense"] == "min" else -1, unit if is_dual else cone
    image = [[0, *row, *(sign * ray[i] for ray in added)] for i, row in enumerate(C)]
    forms = [{j: x for j, x in enumerate(row, 1) if x} for row in A] + [{j: 1} for j in range(1, n + 1)]
    forms += [dict(enumerate(row, n + 1)) if is_dual else {j: 1} for j, row in enumerate(cone, n + 1)]
    pairs: list[Any] = [*zip(*(items(problem[key], f"problem.{key}", len(A)) for key in ("b_lower", "b")))]
    pairs += [items(pair, "problem.bounds", 2) for pair in problem["bounds"]] + [[0, None]] * len(cone)
    rows = [
        {} if bound is None else {0: -s * number(bound, "problem, a bound")} | {j: s * form[j] for j in form}
        for form, pair in zip(forms, pairs)
        for s, bound in zip((1, -1), pair)
    ]
    return [[1, *[0] * (n + len(added))], *image], rows


def check_upper_image(problem: Any, answer: Any, proof: Any, progress: Progress) -> str:
    fields(answer, "answer", ["ambient_dim", *H_KEYS, *V_KEYS])
    h, v = read_side(answer, "answer", True), read_side(answer, "answer", False)
    fields(
        proof, "proof", ["preimages", "duals", *(SAME_SET_KEYS[version_of(proof)] if has_point(v) else ())]
    )
    image, rows = read_vlp(problem, answer["ambient_dim"])
    generators = v.one_sided + both_ways(v.two_sided)
    for i, z in enumerate(matrix(proof["preimages"], "proof.preimages", len(image[0]), len(generators))):
        progress("preimages", i, len(generators))
        feasible = all(sum([x * z[j] for j, x in row.items()]) >= 0 for row in rows)
        require(feasible, f"proof.preimages[{i}]: is not feasible")
        reached = coprime([dot(row, z) for row in image])
        require(reached == generators[i], f"proof.preimages[{i}]: does not map to its generator")
    facets = h.one_sided[:-1] + both_ways(h.two_sided)
    for i, dual in enumerate(items(proof["duals"], "proof.duals", len(facets))):
        progress("duals", i, len(facets))
        total: list[Number] = [0] * len(image[0])
        for row, weight in combination(dual, f"proof.duals[{i}]", len(rows)).items():
            for j, x in rows[row].items():
                total[j] += weight * x
        target = [dot(facets[i], column) for column in zip(*image)]
        require(coprime(total) == coprime(target), f"proof.duals[{i}]: does not add up to its row")
    if has_point(v):
        check_same_set(h, v, proof, progress)
        return f"the answer is exactly the problem's upper image, listed minimally ({counts(v)}, {counts(h)})"
    check_empty_answer(h)
    check_empty_answer(v)
    return "the problem is infeasible, as the answer says"


def version_of(proof: Any) -> int:
    return 2 if type(proof) is dict and "cuts" in proof else 1


def check_version(value: dict[str, Any], name: str, version: int) -> None:
    require(value["format"] == name, f"the format must be {name!a}")
    stated = value["version"]
    require(
        type(stated) is int and stated == version, f"{name}: the version must be {version} for this content"
    )


def check(certificate: Any, progress: Progress = lambda unit, done, total: None) -> str:
    """Says what the certificate proves, or raises `Rejected`."""
    fields(certificate, "the certificate", ["format", "version", "problem", "answer", "proof"])
    check_version(certificate, FORMAT, version_of(certificate["proof"]))
    require(type(certificate["problem"]) is dict, "problem: must be a JSON object")
    steps = check_upper_image if "C" in certificate["problem"] else check_conversion
    return steps(certificate["problem"], certificate["answer"], certificate["proof"], progress)


def main(arguments: list[str]) -> int:
    if len(arguments) != 1 or arguments[0] in ("-h", "--help"):
        print("usage: python checker.py CERT", file=sys.stderr)
        return 2
    try:
        with open(arguments[0], "rb") as file:
            print("proved:", check(load(file.read())))
    except Rejected as error:
        print("rejected:", error)
        return 1
    except (OSError, MemoryError) as error:
        print(f"cannot check {arguments[0]!a}: {error!a}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
