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
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cache, reduce
from itertools import filterfalse
from math import gcd, lcm
from operator import and_, mul
from typing import Any

FORMAT, MAX_DIGITS = "exactdd-certificate", 100_000
UNPACKED_BYTES, UNPACKED_PER_BYTE = 2**25, 20  # what a gzip file may grow to
H_KEYS, V_KEYS = ("A", "b", "A_eq", "b_eq"), ("vertices", "rays", "lines")
NUMBER = re.compile(r"(-?[0-9]+)(?:/([1-9][0-9]*))?")
VECTORS_PER_PACK, FEW_FACETS = 512, 1000  # these two bear on speed alone
IS_LOW = b"1" * 128 + b"0" * 128  # translates a byte to whether its top bit is clear
Number = int | Fraction
Vector = list[int]
Ray = tuple[int, Vector]  # the set of the walls that it is on, and the ray itself
Progress = Callable[[str, int, int | None], None]


class Rejected(Exception):
    """The certificate proves nothing. The message names the step that fails."""


class Side:
    """One description. Inequalities, vertices and rays are one-sided; equations and lines are two-sided."""

    def __init__(self, value: dict[str, Any], name: str, is_h: bool) -> None:
        dim, tables, kinds = value["ambient_dim"], [], ("facets", "equations") if is_h else V_KEYS
        require(type(dim) is int and 1 <= dim <= 5000, f"{name}: ambient_dim must be from 1 to 5000")
        for key in ("A", "A_eq") if is_h else V_KEYS:
            rows = items(value.get(key, [[0] * dim] if key == "vertices" else []), f"{name}.{key}")
            leads = value.get(key.replace("A", "b"), []) if is_h else [int(key == "vertices")] * len(rows)
            tables.append(table := dict[str, Vector]())
            for i, lead in enumerate(items(leads, f"{name}.{key.replace('A', 'b')}", len(rows))):
                row = items(rows[i], where := f"{name}.{key}[{i}]", dim)
                ratios = [ratio(entry, where) for entry in (lead, *row)]
                scale = lcm(*{bottom for _, bottom in ratios})
                t, *x = coprime([top * (scale // bottom) for top, bottom in ratios])
                table[where] = [t, *(negated(x) if is_h else x)]
        labelled = tables[0] | ({"t >= 0": [1] + [0] * dim} if is_h else tables[1])
        self.name, self.is_h, self.labels, self.has_vertex = name, is_h, list(labelled), bool(tables[0])
        self.one_sided, self.two_sided = list(labelled.values()), list(tables[-1].values())
        self.dim, self.both_ways = dim, [*self.two_sided, *map(negated, self.two_sided)]
        # The empty set is written as the one row 0 <= -1, or with no generator at all.
        self.says_empty = self.one_sided + self.two_sided == [[t] + [0] * dim for t in (-1, 1) if is_h]
        self.counts = ", ".join(f"{kind}: {len(table)}" for kind, table in zip(kinds, tables))


def require(condition: object, message: str) -> None:
    if not condition:
        raise Rejected(message)


# Reading. Whatever could be read in two ways is refused.
def load(data: bytes) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        require(len(dict(pairs)) == len(pairs), "a JSON key is given twice")
        return dict(pairs)

    try:
        if data.startswith(b"\x1f\x8b"):
            limit = UNPACKED_BYTES + UNPACKED_PER_BYTE * len(data)
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limit + 1)
            require(len(data) <= limit, "the gzip file grows too much when unpacked; unpack it first")
        short_integer = cache(lambda text: int(text) if len(text) < 600 else text)
        return json.loads(data, object_pairs_hook=unique, parse_int=short_integer)
    except (ValueError, OSError, EOFError, zlib.error, RecursionError) as error:
        raise Rejected(f"not valid JSON or gzip: {error}") from None


def fields(value: Any, where: str, needed: Sequence[str], optional: Sequence[str] = ()) -> None:
    require(type(value) is dict, f"{where}: must be a JSON object")
    for key in (*needed, *value):
        require(key in value, f"{where}: the key {key!a} is missing")
        require(key in needed or key in optional, f"{where}: the key {key!a:.40} does not belong here")


def items(value: Any, where: str, length: int | None = None) -> list[Any]:
    require(type(value) is list, f"{where}: must be a list")
    require(length in (None, len(value)), f"{where}: has {len(value)} entries, not {length}")
    return value


def indices(value: Any, where: str, count: int) -> list[int]:
    require(set(map(type, items(value, where))) <= {int}, f"{where}: an index is not an integer")
    require(not value or (min(value) >= 0 and max(value) < count), f"{where}: an index is out of range")
    require(len(set(value)) == len(value), f"{where}: an index is repeated")
    return value


def ratio(value: Any, where: str) -> tuple[int, int]:
    if type(value) is int:
        return value, 1
    if type(value) is not str or not (match := NUMBER.fullmatch(value)):
        raise Rejected(f'{where}: a number must be an integer or a string such as "-3/7"')
    top, bottom = match.groups("1")
    if len(value) < 600:
        return int(top), int(bottom)
    require(max(len(top.lstrip("-")), len(bottom)) <= MAX_DIGITS, f"{where}: a number has too many digits")
    return int(Decimal(top)), int(Decimal(bottom))  # exact, where `int` may refuse so long a text


def numbers(value: Any, where: str, length: int | None = None) -> list[Number]:
    return [Fraction(p, q) if q > 1 else p for p, q in (ratio(x, where) for x in items(value, where, length))]


def matrix(value: Any, where: str, width: int, height: int | None = None) -> list[list[Number]]:
    return [numbers(row, f"{where}[{i}]", width) for i, row in enumerate(items(value, where, height))]


def sparse(value: Any, where: str, count: int) -> dict[int, Number]:
    chosen = indices(items(value, where, 2)[0], where, count)
    return dict(zip(chosen, numbers(value[1], where, len(chosen))))


def combination(value: Any, where: str, count: int) -> dict[int, Number]:
    weights = sparse(value, where, count)
    require(all(weight > 0 for weight in weights.values()), f"{where}: a weight is not positive")
    return weights


# Arithmetic, and sets of indices as the bits of an integer.
def coprime(vector: Sequence[Number]) -> Vector:
    """The positive multiple that has coprime integer entries."""
    top, bottom = gcd(*[x.numerator for x in vector]) or 1, lcm(*{x.denominator for x in vector})
    return [x * bottom // top for x in vector]


def dot(left: Iterable[Any], right: Iterable[Any]) -> Any:
    return sum(map(mul, left, right))


def negated(vector: Vector) -> Vector:
    return [-x for x in vector]


def slide(vector: Vector, value: int, pivot: Vector, pivot_value: int) -> Vector:
    """Along `pivot`, until a form with these values vanishes. It keeps its sign if `pivot_value` > 0."""
    return coprime([pivot_value * x - value * p for x, p in zip(vector, pivot)]) if value else vector


def rank(vectors: list[Vector]) -> int:
    pivots = 0
    for i in range(max(map(len, vectors), default=0)):
        if pivot := next((vector for vector in vectors if vector[i]), None):
            vectors, pivots = [slide(vector, vector[i], pivot, pivot[i]) for vector in vectors], pivots + 1
    return pivots


def members(bits: int) -> Iterator[int]:
    while bits:
        yield (highest := bits.bit_length() - 1)
        bits ^= 1 << highest


def common(sets: list[int], chosen: Iterable[int], start: int) -> int:
    return reduce(and_, map(sets.__getitem__, chosen), start)


# The steps of the proof.
def check_containment(many: Side, few: Side, progress: Progress) -> tuple[list[int], list[int]]:
    """Every generator satisfies every row. Returns for each entry of a side those of the other on it."""
    if len(many.labels) < len(few.labels):
        return check_containment(few, many, progress)[::-1]
    for side, other in ((many, few), (few, many)):
        fault = "a generator violates an equation" if side.is_h else "a line crosses a row"
        products = (dot(x, y) for x in side.two_sided for y in other.one_sided + other.two_sided)
        require(not any(products), f"containment: {fault}")
    rows, at_vector, on_row = few.one_sided, list[int](), [0] * len(few.labels)
    reach = 1 + max(sum(map(abs, row)) for row in rows)
    while run := many.one_sided[len(at_vector) : len(at_vector) + VECTORS_PER_PACK]:
        # A column of the run is one integer, with a slot for each vector. All products are below `half`.
        size = (reach * max(max(map(abs, column)) for column in zip(*run))).bit_length() // 8 + 1
        half, ones = 1 << 8 * size - 1, int.from_bytes((1).to_bytes(size) * len(run))
        tops, table = half * ones, []
        slots = (b"".join([(half + x).to_bytes(size) for x in column]) for column in zip(*reversed(run)))
        columns = [int.from_bytes(data) - tops for data in slots]
        for i, row in enumerate(rows):
            progress("entries", len(at_vector), len(many.labels))
            total = sum([x * column for x, column in zip(row, columns) if x], tops)  # slots of half + product
            if negative := total & tops ^ tops:
                pair = many.labels[len(at_vector) + min(members(negative)) // (8 * size)], few.labels[i]
                raise Rejected("containment: " + " violates ".join(pair[::-1] if many.is_h else pair))
            table.append((total - ones).to_bytes(size * len(run))[::size].translate(IS_LOW))
            on_row[i] |= int(table[-1], 2) << len(at_vector)
        digits = b"".join(table[::-1])
        at_vector += [int(digits[j :: len(run)], 2) for j in reversed(range(len(run)))]
    return at_vector, on_row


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
    top = sum(1 << i for i in indices(proof["points"], "proof.points", len(at_point)))
    height, facets_of = dict[int, int](), dict[int, list[int]]()  # of each face, which is a set of points
    for step, entry in enumerate(items(proof["faces"], "proof.faces")):
        progress("faces", step, len(proof["faces"]))
        path, apex, walls = items(entry, where := f"proof.faces[{step}]", 3)
        face = common(on_wall, indices(path, where, len(on_wall)), top)
        facets = [face & on_wall[wall] for wall in indices(walls, where, len(on_wall))]
        indices([apex], where, len(at_point))  # facets through the apex are found from the others
        require(face not in facets, f"completeness: {where} lists a wall that holds the whole face")
        children, listed = [facet for facet in facets if not facet >> apex & 1], 0
        require(children, f"completeness: in {where}, no facet avoids the apex")
        # A child that is not listed must be a simplex: each of its facets leaves out one point.
        ridges = {face: facets_of.get(face) or [face ^ 1 << i for i in members(face)] for face in children}
        # To save time, skip the ridges that are seen to be an intersection of facets.
        if is_large := len(facets) > FEW_FACETS:
            meet = {facet & ~(1 << apex): facet for facet in facets}  # of some facets that hold the key
            for ridge, holder in ((ridge, child) for child in ridges for ridge in ridges[child]):
                meet[ridge] = meet.get(ridge, holder) & holder
        for child, own in ridges.items():
            seen = map(child.__and__, facets)
            for ridge in [r for r in own if meet[r] != r] if is_large else set(own).difference(seen):
                progress("faces", step, len(proof["faces"]))
                holding = common(at_point, members(ridge), listed := listed or sum(1 << w for w in walls))
                closed = common(at_point, members(child ^ ridge), holding) != holding
                require(closed, f"completeness: in {where}, a ridge has no second facet")
        height[face] = 1 + min([height.get(child) or child.bit_count() for child in children])
        facets_of[face] = facets
    require(top in height, "completeness: the whole cone is not among the faces")
    return height[top]


def cut(rays: list[Ray], wall: Vector, bit: int, shared: int, progress: Progress) -> Iterator[Ray]:
    """The extreme rays of the part of a cone within a wall. An edge lies on at least `shared` walls."""
    valued = [(on, ray, dot(wall, ray)) for on, ray in rays]
    yield from ((on if value else on | bit, ray) for on, ray, value in valued if value >= 0)
    inside, off = [entry for entry in valued if entry[2] > 0], [on ^ (bit - 1) for on, _ in rays]
    for lost, outer, below in (entry for entry in valued if entry[2] < 0):
        progress("cuts", bit.bit_length(), None)
        gaps = sorted(map(lost.__and__, off), key=int.bit_count)[1:]  # its walls that each other ray is off
        # Two rays span an edge unless a third lies on all their common walls and more. It would come first.
        for on, inner, above in inside:
            if (lost & on).bit_count() >= shared and next(filterfalse(on.__and__, gaps)) == lost & ~on:
                yield lost & on | bit, slide(outer, below, inner, above)


def check_cuts(given: Side, found: Side, cuts: Any, at_found: list[int], progress: Progress) -> None:
    """Cut the whole space by given entries, and find nothing left but what the answer generates."""
    bits = {i: 1 << place for place, i in enumerate(indices(cuts, "proof.cuts", len(given.labels)))}
    walls = [(0, wall) for wall in given.two_sided] + [(bits[i], given.one_sided[i]) for i in cuts]
    lines = [[0] * i + [1] + [0] * (given.dim - i) for i in range(given.dim + 1)]
    rays, room = list[Ray](), len(lines) - rank(given.two_sided)
    for bit, wall in walls:
        progress("cuts", bit.bit_length(), None)
        if line := next((line for line in lines if dot(wall, line)), None):
            # Half of this line is left as a ray, and all else slides along it into the wall.
            value, pivot = max((dot(wall, half), half) for half in (line, negated(line)))
            lines = [slide(other, dot(wall, other), pivot, value) for other in lines if other is not line]
            rays = [(on | bit, slide(ray, dot(wall, ray), pivot, value)) for on, ray in rays]
            rays += [(bit - 1, pivot)] if bit else []  # an equation leaves no half
        else:
            rays = list(cut(rays, wall, bit, room - len(lines) - 2, progress))
    require(len(lines) == rank(found.two_sided), "dimension: the cuts leave lines that the answer lacks")
    listed = {sum(bits.get(i, 0) for i in members(on)) for on in at_found}  # its walls determine a ray
    require(all(on in listed for on, _ in rays), "completeness: the cuts leave a ray that the answer lacks")


def check_minimal(side: Side, own: list[int], opposite: list[int]) -> None:
    """No entry can go. `own` holds what is tight on each entry, and `opposite` is its transpose."""
    require(rank(side.two_sided) == len(side.two_sided), "minimality: the equations or lines are dependent")
    last, most, everyone = dict(zip(own, range(len(own)))), max(map(int.bit_count, own)), (1 << len(own)) - 1
    for i, label in enumerate(side.labels[:-1] if side.is_h else side.labels):
        require(own[i].bit_count() < len(opposite), f"minimality: {label} is zero or two-sided")
        is_largest = own[i].bit_count() == most  # then only an equal set can hold it
        alone = last[own[i]] == i if is_largest else common(opposite, members(own[i]), everyone) == 1 << i
        require(alone, f"minimality: {label} is redundant")


def check_same_set(given: Side, found: Side, proof: Any, progress: Progress) -> None:
    """The two descriptions are of one set, and what the answer lists of them is minimal."""
    fields(proof, "proof", ["cuts"] if "cuts" in proof else ["flat", "side", "points", "faces"])
    sets = check_containment(given, found, progress)
    if "cuts" in proof:
        check_cuts(given, found, proof["cuts"], sets[1], progress)
    else:
        flat = check_flat(given, proof)
        room = given.dim + 1 - rank(given.two_sided + flat) - rank(found.two_sided)
        require(proof["side"] in ("generators", "inequalities"), "proof.side: is not one of the two sides")
        on_wall, at_point = sets if (proof["side"] == "generators") == given.is_h else sets[::-1]
        height = check_faces(proof, on_wall, at_point, progress)
        require(height == room, f"dimension: entries may be missing; the faces reach rank {height} of {room}")
    if given.name == "answer":
        check_minimal(given, *sets)
    check_minimal(found, *sets[::-1])


def check_conversion(problem: Any, answer: Any, proof: Any, progress: Progress) -> str:
    is_h = any(key in problem for key in H_KEYS)
    for value, name, h in ((problem, "problem", is_h), (answer, "answer", not is_h)):
        fields(value, name, ["ambient_dim"], keys := H_KEYS if h else V_KEYS)
        require(len(value) > 1, f"{name}: has none of the keys {', '.join(keys)}")
    given, found = Side(problem, "problem", is_h), Side(answer, "answer", not is_h)
    require(given.dim == found.dim, "answer: ambient_dim is not the problem's")
    if (found if is_h else given).has_vertex:
        check_same_set(given, found, proof, progress)
        return f"the answer is exactly the problem's set, listed minimally ({found.counts})"
    require(found.says_empty, "emptiness: the answer is not the empty one")
    fields(proof, "proof", ["flat"])
    flat = check_flat(given, proof)
    require(not is_h or given.one_sided[-1] in flat, "emptiness: the rows are not shown to force t = 0")
    return "the problem's set is empty, as the answer says"


def read_vlp(vlp: dict[str, Any], dim: int) -> tuple[list[list[Number]], list[dict[int, Number]]]:
    """In z = (t, x, c), where c gives a vector of the ordering cone: the image, and the rows r.z >= 0."""
    kind = "dual_cone" if (is_dual := "dual_cone" in vlp) else "cone"
    version, own = (2, ["rows", "offset"]) if "rows" in vlp else (1, ["A"])
    fields(vlp, "problem", ["format", "version", "sense", "C", *own, "b_lower", "b", "bounds"], [kind, "k"])
    is_known = (vlp["format"], vlp["version"], type(vlp["version"])) == ("exactdd-vlp", version, int)
    require(is_known, f"problem: the format must be exactdd-vlp, and the version {version}")
    require(vlp["sense"] in ("min", "max"), "problem.sense: must be min or max")
    require(dim <= 1000, "problem: has more than 1000 objectives")
    n = len(items(vlp["bounds"], "problem.bounds"))
    unit = [[int(i == j) for j in range(dim)] for i in range(dim)]
    C, A = matrix(vlp["C"], "problem.C", n, dim), matrix(vlp.get("A", []), "problem.A", n)
    entries = [dict(enumerate(row)) for row in A]
    entries += [sparse(row, "problem.rows", n) for row in items(vlp.get("rows", []), "problem.rows")]
    offset = numbers(vlp.get("offset", [0] * dim), "problem.offset", dim)
    cone = matrix(vlp.get(kind, unit), f"problem.{kind}", dim)
    numbers(vlp.get("k", unit[0]), "problem.k", dim)  # it has no bearing on the image
    sign, added = 1 if vlp["sense"] == "min" else -1, unit if is_dual else cone
    image = [[offset[i], *row, *(sign * ray[i] for ray in added)] for i, row in enumerate(C)]
    forms = [{j + 1: x for j, x in row.items() if x} for row in entries] + [{j + 1: 1} for j in range(n)]
    forms += [dict(enumerate(row, n + 1)) if is_dual else {j: 1} for j, row in enumerate(cone, n + 1)]
    pairs: list[Any] = [*zip(*(items(vlp[key], f"problem.{key}", len(entries)) for key in ("b_lower", "b")))]
    pairs += [items(pair, "problem.bounds", 2) for pair in vlp["bounds"]] + [[0, None]] * len(cone)
    rows = [
        {} if x is None else {0: -s * numbers([x], "problem, a bound")[0]} | {j: s * form[j] for j in form}
        for form, pair in zip(forms, pairs)
        for s, x in zip((1, -1), pair)
    ]
    return [[1, *[0] * (n + len(added))], *image], rows


def check_upper_image(problem: Any, answer: Any, proof: Any, progress: Progress) -> str:
    fields(answer, "answer", ["ambient_dim", *H_KEYS, *V_KEYS])
    h, v = Side(answer, "answer", True), Side(answer, "answer", False)
    fields(proof, "proof", own_keys := ["preimages", "duals"], proof if v.has_vertex else ())
    image, rows = read_vlp(problem, h.dim)
    generators, facets = v.one_sided + v.both_ways, h.one_sided[:-1] + h.both_ways
    for i, z in enumerate(matrix(proof["preimages"], "proof.preimages", len(image[0]), len(generators))):
        progress("preimages", i, len(generators))
        feasible = all(sum([x * z[j] for j, x in row.items()]) >= 0 for row in rows)
        require(feasible, f"proof.preimages[{i}]: is not feasible")
        reached = coprime([dot(row, z) for row in image])
        require(reached == generators[i], f"proof.preimages[{i}]: does not map to its generator")
    for i, dual in enumerate(items(proof["duals"], "proof.duals", len(facets))):
        progress("duals", i, len(facets))
        total: list[Number] = [0] * len(image[0])
        for row, weight in combination(dual, f"proof.duals[{i}]", len(rows)).items():
            for j, x in rows[row].items():
                total[j] += weight * x
        target = [dot(facets[i], column) for column in zip(*image)]
        require(coprime(total) == coprime(target), f"proof.duals[{i}]: does not add up to its row")
    if v.has_vertex:
        check_same_set(h, v, {key: proof[key] for key in proof if key not in own_keys}, progress)
        return f"the answer is exactly the problem's upper image, listed minimally ({v.counts}, {h.counts})"
    require(h.says_empty and v.says_empty, "emptiness: the answer is not the empty one")
    return "the problem is infeasible, as the answer says"


def check(certificate: Any, progress: Progress = lambda unit, done, total: None) -> str:
    """Says what the certificate proves, or raises `Rejected`."""
    fields(certificate, "the certificate", ["format", "version", "problem", "answer", "proof"])
    problem, answer, proof = certificate["problem"], certificate["answer"], certificate["proof"]
    require(type(problem) is dict and type(proof) is dict, "problem and proof: each must be a JSON object")
    require(certificate["format"] == FORMAT, f"the format must be {FORMAT!a}")
    stated, version = certificate["version"], 2 if "cuts" in proof else 1
    require(type(stated) is int and stated == version, f"the version must be {version} for this proof")
    return (check_upper_image if "C" in problem else check_conversion)(problem, answer, proof, progress)


if __name__ == "__main__":
    try:
        with open(sys.argv[1] if len(sys.argv) == 2 else "", "rb") as file:
            print("proved:", check(load(file.read())))
    except Rejected as error:
        print("rejected:", error)
        sys.exit(1)
    except (OSError, MemoryError) as error:
        print(f"cannot check {sys.argv[1:]!a}: {error!a}\nusage: python checker.py CERT", file=sys.stderr)
        sys.exit(2)
