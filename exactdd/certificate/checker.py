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
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import accumulate
from math import gcd, lcm
from operator import and_, mul
from typing import Any, NamedTuple

FORMAT, VERSION = "exactdd-certificate", 1
MAX_DIGITS, MAX_DIMENSION, MAX_OBJECTIVES = 100_000, 5_000, 1_000
H_KEYS, V_KEYS = ("A", "b", "A_eq", "b_eq"), ("vertices", "rays", "lines")
SAME_SET_KEYS = ("flat", "side", "points", "faces")
VLP_KEYS = ("format", "version", "sense", "C", "A", "b_lower", "b", "bounds")
NUMBER = re.compile(r"(-?)([0-9]+)(?:/([1-9][0-9]*))?")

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
        return json.loads(data, object_pairs_hook=unique, parse_int=lambda t: int(t) if len(t) < 600 else t)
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
    require(all(type(i) is int for i in items(value, where)), f"{where}: an index is not an integer")
    require(all(0 <= i < count for i in value), f"{where}: an index is out of range")
    require(len(set(value)) == len(value), f"{where}: an index is repeated")
    return value


def integer(digits: str) -> int:
    """In halves, since Python refuses to read long numbers at once."""
    half = len(digits) // 2
    return int(digits) if half < 300 else integer(digits[:-half]) * 10**half + integer(digits[-half:])


def number(value: Any, where: str) -> Number:
    if type(value) is int:
        return value
    match: Any = type(value) is str and NUMBER.fullmatch(value)
    require(match, f'{where}: a number must be an integer or a string such as "-3/7"')
    sign, top, bottom = match.groups("1")
    require(max(len(top), len(bottom)) <= MAX_DIGITS, f"{where}: a number has too many digits")
    numerator = -integer(top) if sign else integer(top)
    return numerator if bottom == "1" else Fraction(numerator, integer(bottom))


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


def coprime(vector: Sequence[Number]) -> Vector:
    """The positive multiple whose entries are coprime integers."""
    scale = lcm(*{x.denominator for x in vector})
    whole = [x.numerator * (scale // x.denominator) for x in vector]
    factor = gcd(*whole) or 1
    return [x // factor for x in whole]


def read_side(value: dict[str, Any], name: str, is_h: bool) -> Side:
    dim = value["ambient_dim"]
    require(type(dim) is int and 1 <= dim <= MAX_DIMENSION, f"{name}: ambient_dim must be from 1 to 5000")
    keys, value = ("A", "A_eq") if is_h else V_KEYS, {"vertices": [[0] * dim]} | value
    table = {key: matrix(value.get(key, []), f"{name}.{key}", dim) for key in keys}
    labels = [f"{name}.{key}[{i}]" for key in keys[:-1] for i in range(len(table[key]))]

    def constraints(left: str, right: str) -> list[Vector]:
        b = numbers(value.get(right, []), f"{name}.{right}", len(table[left]))
        return [coprime([bound, *(-x for x in a)]) for a, bound in zip(table[left], b)]

    if is_h:
        rows = [*constraints("A", "b"), [1] + [0] * dim]
        return Side(name, True, rows, constraints("A_eq", "b_eq"), [*labels, "t >= 0"])
    vertices, rays, lines = ([coprime([t, *x]) for x in table[key]] for t, key in zip((1, 0, 0), V_KEYS))
    return Side(name, False, vertices + rays, lines, labels)


# Arithmetic, and sets of indices as the bits of an integer.
def dot(left: Iterable[Any], right: Iterable[Any]) -> Any:
    return sum(map(mul, left, right))


def rank(vectors: list[Vector]) -> int:
    basis: dict[int, Vector] = {}
    for vector in vectors:
        for column, pivot in basis.items():
            if vector[column]:
                vector = coprime([pivot[column] * x - vector[column] * p for x, p in zip(vector, pivot)])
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


# The steps of the proof.
def check_containment(h: Side, v: Side, progress: Progress) -> tuple[list[int], list[int]]:
    """Every generator satisfies every row. Returns the generators on each inequality, and the reverse."""
    for equation in h.two_sided:
        holds = not any(dot(equation, generator) for generator in v.one_sided + v.two_sided)
        require(holds, f"containment: a generator of the {v.name} violates an equation of the {h.name}")
    table: list[str] = []
    for row, label in zip(h.one_sided, h.labels):
        progress("inequalities", len(table), len(h.labels))
        require(not any(dot(row, line) for line in v.two_sided), f"containment: a line crosses {label}")
        slacks = [dot(row, generator) for generator in v.one_sided]
        least = min(slacks)
        require(least >= 0, f"containment: {v.labels[slacks.index(least)]} violates {label}")
        table.append("".join(["0" if slack else "1" for slack in slacks]))
    return [int(row[::-1], 2) for row in table], [int("".join(column)[::-1], 2) for column in zip(*table)]


def check_flat(side: Side, proof: dict[str, Any]) -> list[Vector]:
    """One-sided entries of which a positive combination cancels: they are two-sided in truth."""
    weights = combination(proof["flat"], "proof.flat", len(side.one_sided))
    flat = [side.one_sided[i] for i in weights]
    total = coprime([dot(weights.values(), column) for column in zip(*flat)])
    cancels = not flat or rank([*side.two_sided, total]) == rank(side.two_sided)
    require(cancels, "flatness: the weighted entries do not cancel")
    return flat


def check_faces(proof: dict[str, Any], on_wall: list[int], at_point: list[int], progress: Progress) -> int:
    """Returns a height h: the points have rank at least h, and if exactly h, each facet is on a wall."""
    # Points are generators and walls are inequalities, or the reverse. A face is a set of points.
    top = sum(1 << i for i in indices(proof["points"], "proof.points", len(at_point)))
    all_walls = (1 << len(on_wall)) - 1
    proved: dict[int, tuple[int, list[int]]] = {}  # the height and the facets of each face

    @lru_cache(maxsize=2**31 // (len(on_wall) + 2000))
    def through(face: int) -> int:
        return common(at_point, members(face), all_walls)

    def describe(face: int) -> tuple[int, int, Iterable[int]]:
        """The height, the walls through the face, and those through each of its facets."""
        if face in proved:
            return proved[face][0], through(face), map(through, proved[face][1])
        # A face that is not listed must be a simplex: each of its facets leaves out one point.
        walls = [at_point[i] for i in members(face)]
        before = list(accumulate(walls, and_, initial=all_walls))
        after = list(accumulate(reversed(walls), and_, initial=all_walls))
        return len(walls), before[-1], map(and_, before, reversed(after[:-1]))

    for step, entry in enumerate(items(proof["faces"], "proof.faces")):
        progress("faces", step, len(proof["faces"]))
        where = f"proof.faces[{step}]"
        path, apex, walls = items(entry, where, 3)
        face = common(on_wall, indices(path, where, len(on_wall)), top)
        facets = [face & on_wall[wall] for wall in indices(walls, where, len(on_wall))]
        indices([apex], where, len(at_point))  # facets through the apex are found from the others
        require(face not in facets, f"completeness: {where} lists a wall that holds the whole face")
        listed, heights = sum(1 << wall for wall in walls), []
        for facet in facets:
            if not facet >> apex & 1:
                height, own, ridges = describe(facet)
                others = listed & ~own
                closed = all(ridge & others for ridge in ridges)
                require(closed, f"completeness: in {where}, a ridge has no second facet")
                heights.append(height)
        require(heights, f"completeness: in {where}, no facet avoids the apex")
        proved[face] = 1 + min(heights), facets
    require(top in proved, "completeness: the whole cone is not among the faces")
    return proved[top][0]


def check_minimal(side: Side, own: list[int], opposite: list[int]) -> None:
    """No entry can go. `own` holds what is tight on each entry, and `opposite` is its transpose."""
    independent = rank(side.two_sided) == len(side.two_sided)
    require(independent, f"minimality: the {'equations' if side.is_h else 'lines'} are dependent")
    for i, label in enumerate(side.labels[:-1] if side.is_h else side.labels):
        require(own[i].bit_count() < len(opposite), f"minimality: {label} is zero or two-sided")
        alone = common(opposite, members(own[i]), (1 << len(own)) - 1) == 1 << i
        require(alone, f"minimality: {label} is redundant")


def check_same_set(given: Side, found: Side, proof: dict[str, Any], progress: Progress) -> None:
    """The two descriptions are of one set, and what the answer lists of them is minimal."""
    h, v = (given, found) if given.is_h else (found, given)
    on_row, at_generator = check_containment(h, v, progress)
    flat = check_flat(given, proof)
    require(proof["side"] in ("generators", "inequalities"), "proof.side: must be generators or inequalities")
    incidence = (on_row, at_generator) if proof["side"] == "generators" else (at_generator, on_row)
    height = check_faces(proof, *incidence, progress)
    room = len(h.one_sided[0]) - rank(given.two_sided + flat) - rank(found.two_sided)
    require(height == room, f"dimension: entries may be missing, as the faces reach rank {height} of {room}")
    for side, own, opposite in ((h, on_row, at_generator), (v, at_generator, on_row)):
        if side.name == "answer":
            check_minimal(side, own, opposite)


def has_point(v: Side) -> bool:
    return any(generator[0] for generator in v.one_sided)


def check_empty_answer(side: Side) -> None:
    """The empty set is no generator at all, or the one row 0 <= -1."""
    rows = [[-x for x in side.one_sided[-1]], side.one_sided[-1]] if side.is_h else []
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
        check_same_set(given, found, fields(proof, "proof", SAME_SET_KEYS), progress)
        return f"the answer is exactly the problem's set, listed minimally ({counts(found)})"
    check_empty_answer(found)
    flat = check_flat(given, fields(proof, "proof", ["flat"]))
    require(not is_h or given.one_sided[-1] in flat, "emptiness: the rows are not shown to force t = 0")
    return "the problem's set is empty, as the answer says"


def read_vlp(problem: dict[str, Any], dim: int) -> tuple[list[list[Number]], list[dict[int, Number]]]:
    """In z = (t, x, c), where c gives a vector of the ordering cone: the image, and the rows r.z >= 0."""
    kind = "dual_cone" if (is_dual := "dual_cone" in problem) else "cone"
    fields(problem, "problem", VLP_KEYS, [kind, "k"])
    check_version(problem, "exactdd-vlp")
    require(problem["sense"] in ("min", "max"), "problem.sense: must be min or max")
    require(dim <= MAX_OBJECTIVES, "problem: has more than 1000 objectives")
    n = len(items(problem["bounds"], "problem.bounds"))
    C, A = matrix(problem["C"], "problem.C", n, dim), matrix(problem["A"], "problem.A", n)
    unit = [[0] * i + [1] + [0] * (dim - 1 - i) for i in range(dim)]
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
    fields(proof, "proof", ["preimages", "duals", *(SAME_SET_KEYS if has_point(v) else ())])
    image, rows = read_vlp(problem, answer["ambient_dim"])
    generators = v.one_sided + v.two_sided + [[-x for x in line] for line in v.two_sided]
    for i, z in enumerate(matrix(proof["preimages"], "proof.preimages", len(image[0]), len(generators))):
        progress("preimages", i, len(generators))
        feasible = all(sum([x * z[j] for j, x in row.items()]) >= 0 for row in rows)
        require(feasible, f"proof.preimages[{i}]: is not feasible")
        reached = coprime([dot(row, z) for row in image])
        require(reached == generators[i], f"proof.preimages[{i}]: does not map to its generator")
    facets = h.one_sided[:-1] + h.two_sided + [[-x for x in equation] for equation in h.two_sided]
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


def check_version(value: dict[str, Any], name: str) -> None:
    require(value["format"] == name, f"the format must be {name!a}")
    require(type(value["version"]) is int and value["version"] == VERSION, f"{name}: the version must be 1")


def check(certificate: Any, progress: Progress = lambda unit, done, total: None) -> str:
    """Says what the certificate proves, or raises `Rejected`."""
    fields(certificate, "the certificate", ["format", "version", "problem", "answer", "proof"])
    check_version(certificate, FORMAT)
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
