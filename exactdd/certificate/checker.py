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
from decimal import Decimal
from fractions import Fraction
from functools import cache, reduce
from itertools import filterfalse
from math import gcd, lcm
from operator import and_, mul
from typing import Any, NamedTuple

FORMAT, MAX_DIGITS, MAX_DIMENSION, MAX_OBJECTIVES = "exactdd-certificate", 100_000, 5_000, 1_000
UNPACKED_BYTES, UNPACKED_PER_BYTE = 2**25, 20  # what a gzip file may grow to
H_KEYS, V_KEYS = ("A", "b", "A_eq", "b_eq"), ("vertices", "rays", "lines")
FACES_KEYS = ("flat", "side", "points", "faces")
VLP_KEYS = ("format", "version", "sense", "C", "A", "b_lower", "b", "bounds")
NUMBER = re.compile(r"(-?[0-9]+)(?:/([1-9][0-9]*))?")
BYTES_PER_PACK, FEW_FACETS = 2**14, 1000  # these two bear on speed alone
IS_LOW = b"1" * 128 + b"0" * 128  # translates a byte to whether its top bit is clear
Number = int | Fraction
Vector = list[int]
Ray = tuple[int, Vector]  # the set of the walls that it is on, and the ray itself
Progress = Callable[[str, int, int | None], None]


class Rejected(Exception):
    """The certificate proves nothing. The message names the step that fails."""


class Side(NamedTuple):
    name: str
    is_h: bool
    one_sided: list[Vector]  # inequalities, of which the last is t >= 0; or vertices and rays
    two_sided: list[Vector]  # equations, or lines
    labels: list[str]  # of `one_sided`, for messages

    def both_ways(self) -> list[Vector]:
        return [*self.two_sided, *map(negated, self.two_sided)]

    def is_the_empty_one(self) -> bool:
        """No generator at all, or the one row 0 <= -1."""
        rows = [negated(self.one_sided[-1]), self.one_sided[-1]] if self.is_h else []
        return self.one_sided == rows and not self.two_sided

    def vertex_count(self) -> int:
        return sum(1 for generator in self.one_sided if generator[0])

    def __str__(self) -> str:
        count, vertices, two_sided = len(self.one_sided), self.vertex_count(), len(self.two_sided)
        generators = f"vertices: {vertices}, rays: {count - vertices}, lines: {two_sided}"
        return f"facets: {count - 1}, equations: {two_sided}" if self.is_h else generators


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
    ratios = [ratio(x, where) for x in items(value, where, length)]
    return [top if bottom == 1 else Fraction(top, bottom) for top, bottom in ratios]


def matrix(value: Any, where: str, width: int, height: int | None = None) -> list[list[Number]]:
    return [numbers(row, f"{where}[{i}]", width) for i, row in enumerate(items(value, where, height))]


def combination(value: Any, where: str, count: int) -> dict[int, Number]:
    chosen = indices(items(value, where, 2)[0], where, count)
    weights = numbers(value[1], where, len(chosen))
    require(all(weight > 0 for weight in weights), f"{where}: a weight is not positive")
    return dict(zip(chosen, weights))


def read_side(value: dict[str, Any], name: str, is_h: bool) -> Side:
    dim = value["ambient_dim"]
    require(type(dim) is int and 1 <= dim <= MAX_DIMENSION, f"{name}: ambient_dim must be from 1 to 5000")
    value, tables = {"vertices": [[0] * dim]} | value, []
    for key in ("A", "A_eq") if is_h else V_KEYS:
        rows, right = items(value.get(key, []), f"{name}.{key}"), key.replace("A", "b")
        leads = value.get(right, []) if is_h else [int(key == "vertices")] * len(rows)
        tables.append(table := dict[str, Vector]())
        for i, (lead, row) in enumerate(zip(items(leads, f"{name}.{right}", len(rows)), rows)):
            where = f"{name}.{key}[{i}]"
            t, *x = whole([ratio(entry, where) for entry in (lead, *items(row, where, dim))])
            table[where] = [t, *(negated(x) if is_h else x)]
    one_sided = tables[0] | ({"t >= 0": [1] + [0] * dim} if is_h else tables[1])
    return Side(name, is_h, list(one_sided.values()), list(tables[-1].values()), list(one_sided))


# Arithmetic, and sets of indices as the bits of an integer.
def whole(ratios: list[tuple[int, int]]) -> Vector:
    """Of a vector of numerators and denominators, the positive multiple with coprime integer entries."""
    scale = lcm(*{bottom for _, bottom in ratios})
    vector = [top * (scale // bottom) for top, bottom in ratios]
    return vector if (factor := gcd(*vector)) <= 1 else [x // factor for x in vector]


def coprime(vector: Iterable[Number]) -> Vector:
    return whole([x.as_integer_ratio() for x in vector])


def dot(left: Iterable[Any], right: Iterable[Any]) -> Any:
    return sum(map(mul, left, right))


def negated(vector: Vector) -> Vector:
    return [-x for x in vector]


def unit_vectors(width: int) -> list[Vector]:
    return [[0] * i + [1] + [0] * (width - 1 - i) for i in range(width)]


def slide(vector: Vector, value: int, pivot: Vector, pivot_value: int) -> Vector:
    """Along `pivot`, until a form with these values vanishes. It keeps its sign if `pivot_value` > 0."""
    return coprime([pivot_value * x - value * p for x, p in zip(vector, pivot)]) if value else vector


def rank(vectors: list[Vector]) -> int:
    basis: dict[int, Vector] = {}
    for vector in vectors:
        for column, pivot in basis.items():
            vector = slide(vector, vector[column], pivot, pivot[column])
        if any(vector):
            basis[next(column for column, x in enumerate(vector) if x)] = vector
    return len(basis)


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
    rows, runs, at_vector = few.one_sided, [many.one_sided], list[int]()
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
    total = coprime(dot(weights.values(), column) for column in zip(*flat))
    cancels = not flat or rank([*side.two_sided, total]) == rank(side.two_sided)
    require(cancels, "flatness: the weighted entries do not cancel")
    return flat


def doubtful_ridges(ridges: dict[int, list[int]], facets: list[int], apex: int) -> dict[int, Iterable[int]]:
    """The ridges in each child, less some that are seen to be an intersection of `facets`."""
    if len(facets) <= FEW_FACETS:
        return {child: set(own).difference(map(child.__and__, facets)) for child, own in ridges.items()}
    meet = {facet & ~(1 << apex): facet for facet in facets}  # of some of the facets that hold the key
    for child, own in ridges.items():
        for ridge in own:
            meet[ridge] = meet.get(ridge, child) & child
    return {child: [ridge for ridge in own if meet[ridge] != ridge] for child, own in ridges.items()}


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
        for child, doubtful in doubtful_ridges(ridges, facets, apex).items():
            for ridge in doubtful:
                progress("faces", step, len(proof["faces"]))
                holding = common(at_point, members(ridge), listed := listed or sum(1 << w for w in walls))
                closed = common(at_point, members(child ^ ridge), holding) != holding
                require(closed, f"completeness: in {where}, a ridge has no second facet")
        height[face] = 1 + min([height.get(child) or child.bit_count() for child in children])
        facets_of[face] = facets
    require(top in height, "completeness: the whole cone is not among the faces")
    return height[top]


def cut(rays: list[Ray], wall: Vector, step: int, shared: int, progress: Progress) -> Iterator[Ray]:
    """The extreme rays of the part of a cone within a wall. An edge lies on at least `shared` walls."""
    valued, bit = [(on, ray, dot(wall, ray)) for on, ray in rays], 1 << step
    yield from ((on if value else on | bit, ray) for on, ray, value in valued if value >= 0)
    for lost, outer, below in (entry for entry in valued if entry[2] < 0):
        progress("cuts", step, None)
        near = [entry for entry in valued if (entry[0] & lost).bit_count() >= shared and entry[0] != lost]
        # Two rays span an edge unless a third lies on all their common walls and more. It would come first.
        gaps = sorted([lost ^ lost & on for on, _, _ in near], key=int.bit_count)
        for on, inner, above in near:
            if above > 0 and next(filterfalse(on.__and__, gaps)) == lost ^ lost & on:
                yield lost & on | bit, slide(outer, below, inner, above)


def check_cuts(given: Side, found: Side, cuts: Any, progress: Progress) -> None:
    """Cut the whole space by given entries, and find nothing left but what the answer generates."""
    walls = given.both_ways() + [given.one_sided[i] for i in indices(cuts, "proof.cuts", len(given.labels))]
    lines, rays = dict(enumerate(unit_vectors(len(found.one_sided[0])))), list[Ray]()
    for step, wall in enumerate(walls):
        progress("cuts", step, None)
        if (key := next((key for key, line in lines.items() if dot(wall, line)), None)) is None:
            rays = list(cut(rays, wall, step, len(wall) - len(lines) - 2, progress))
        else:  # half of this line is left as a ray, and all else slides along it into the wall
            value, pivot = max((dot(wall, half), half) for half in (lines[key], negated(lines.pop(key))))
            lines = {key: slide(line, dot(wall, line), pivot, value) for key, line in lines.items()}
            rays = [(on | 1 << step, slide(ray, dot(wall, ray), pivot, value)) for on, ray in rays]
            rays.append(((1 << step) - 1, pivot))
    require(len(lines) == rank(found.two_sided), "dimension: the cuts leave lines that the answer lacks")
    entries = found.one_sided
    for key, line in lines.items():
        entries = [slide(entry, entry[key], line, line[key]) for entry in entries]
    missing = {tuple(ray) for _, ray in rays}.difference(map(tuple, entries))
    require(not missing, "completeness: the cuts leave a ray that the answer lacks")


def check_minimal(side: Side, own: list[int], opposite: list[int]) -> None:
    """No entry can go. `own` holds what is tight on each entry, and `opposite` is its transpose."""
    kind = "equations" if side.is_h else "lines"
    require(rank(side.two_sided) == len(side.two_sided), f"minimality: the {kind} are dependent")
    copies, most, everyone = Counter(own), max(map(int.bit_count, own)), (1 << len(own)) - 1
    for i, label in enumerate(side.labels[:-1] if side.is_h else side.labels):
        require(own[i].bit_count() < len(opposite), f"minimality: {label} is zero or two-sided")
        is_largest = own[i].bit_count() == most  # then only an equal set can hold it
        alone = copies[own[i]] == 1 if is_largest else common(opposite, members(own[i]), everyone) == 1 << i
        require(alone, f"minimality: {label} is redundant")


def check_same_set(given: Side, found: Side, proof: Any, progress: Progress) -> None:
    """The two descriptions are of one set, and what the answer lists of them is minimal."""
    sets = check_containment(given, found, progress)
    if "cuts" in proof:
        check_cuts(given, found, proof["cuts"], progress)
    else:
        flat = check_flat(given, proof)
        room = len(found.one_sided[0]) - rank(given.two_sided + flat) - rank(found.two_sided)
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
    given, found = read_side(problem, "problem", is_h), read_side(answer, "answer", not is_h)
    require(problem["ambient_dim"] == answer["ambient_dim"], "answer: ambient_dim is not the problem's")
    if (found if is_h else given).vertex_count():
        fields(proof, "proof", ["cuts"] if "cuts" in proof else FACES_KEYS)
        check_same_set(given, found, proof, progress)
        return f"the answer is exactly the problem's set, listed minimally ({found})"
    require(found.is_the_empty_one(), "emptiness: the answer is not the empty one")
    fields(proof, "proof", ["flat"])
    flat = check_flat(given, proof)
    require(not is_h or given.one_sided[-1] in flat, "emptiness: the rows are not shown to force t = 0")
    return "the problem's set is empty, as the answer says"


def read_vlp(problem: dict[str, Any], dim: int) -> tuple[list[list[Number]], list[dict[int, Number]]]:
    """In z = (t, x, c), where c gives a vector of the ordering cone: the image, and the rows r.z >= 0."""
    kind = "dual_cone" if (is_dual := "dual_cone" in problem) else "cone"
    fields(problem, "problem", VLP_KEYS, [kind, "k"])
    check_version(problem, "exactdd-vlp", 1)
    require(problem["sense"] in ("min", "max"), "problem.sense: must be min or max")
    require(dim <= MAX_OBJECTIVES, "problem: has more than 1000 objectives")
    n, unit = len(items(problem["bounds"], "problem.bounds")), unit_vectors(dim)
    C, A = matrix(problem["C"], "problem.C", n, dim), matrix(problem["A"], "problem.A", n)
    cone = matrix(problem.get(kind, unit), f"problem.{kind}", dim)
    numbers(problem.get("k", unit[0]), "problem.k", dim)  # it has no bearing on the image
    sign, added = 1 if problem["sense"] == "min" else -1, unit if is_dual else cone
    image = [[0, *row, *(sign * ray[i] for ray in added)] for i, row in enumerate(C)]
    forms = [{j: x for j, x in enumerate(row, 1) if x} for row in A] + [{j: 1} for j in range(1, n + 1)]
    forms += [dict(enumerate(row, n + 1)) if is_dual else {j: 1} for j, row in enumerate(cone, n + 1)]
    pairs: list[Any] = [*zip(*(items(problem[key], f"problem.{key}", len(A)) for key in ("b_lower", "b")))]
    pairs += [items(pair, "problem.bounds", 2) for pair in problem["bounds"]] + [[0, None]] * len(cone)
    rows = [
        {} if x is None else {0: -s * numbers([x], "problem, a bound")[0]} | {j: s * form[j] for j in form}
        for form, pair in zip(forms, pairs)
        for s, x in zip((1, -1), pair)
    ]
    return [[1, *[0] * (n + len(added))], *image], rows


def check_upper_image(problem: Any, answer: Any, proof: Any, progress: Progress) -> str:
    fields(answer, "answer", ["ambient_dim", *H_KEYS, *V_KEYS])
    h, v = read_side(answer, "answer", True), read_side(answer, "answer", False)
    same_set_keys = ["cuts"] if "cuts" in proof else FACES_KEYS
    fields(proof, "proof", ["preimages", "duals", *(same_set_keys if v.vertex_count() else ())])
    image, rows = read_vlp(problem, answer["ambient_dim"])
    generators, facets = v.one_sided + v.both_ways(), h.one_sided[:-1] + h.both_ways()
    for i, z in enumerate(matrix(proof["preimages"], "proof.preimages", len(image[0]), len(generators))):
        progress("preimages", i, len(generators))
        feasible = all(sum([x * z[j] for j, x in row.items()]) >= 0 for row in rows)
        require(feasible, f"proof.preimages[{i}]: is not feasible")
        reached = coprime(dot(row, z) for row in image)
        require(reached == generators[i], f"proof.preimages[{i}]: does not map to its generator")
    for i, dual in enumerate(items(proof["duals"], "proof.duals", len(facets))):
        progress("duals", i, len(facets))
        total: list[Number] = [0] * len(image[0])
        for row, weight in combination(dual, f"proof.duals[{i}]", len(rows)).items():
            for j, x in rows[row].items():
                total[j] += weight * x
        target = [dot(facets[i], column) for column in zip(*image)]
        require(coprime(total) == coprime(target), f"proof.duals[{i}]: does not add up to its row")
    if v.vertex_count():
        check_same_set(h, v, proof, progress)
        return f"the answer is exactly the problem's upper image, listed minimally ({v}, {h})"
    require(h.is_the_empty_one() and v.is_the_empty_one(), "emptiness: the answer is not the empty one")
    return "the problem is infeasible, as the answer says"


def check_version(value: dict[str, Any], name: str, version: int) -> None:
    require(value["format"] == name, f"the format must be {name!a}")
    stated = value["version"]
    require(type(stated) is int and stated == version, f"{name}: the version must be {version} here")


def check(certificate: Any, progress: Progress = lambda unit, done, total: None) -> str:
    """Says what the certificate proves, or raises `Rejected`."""
    fields(certificate, "the certificate", ["format", "version", "problem", "answer", "proof"])
    problem, answer, proof = certificate["problem"], certificate["answer"], certificate["proof"]
    require(type(problem) is dict and type(proof) is dict, "problem and proof: each must be a JSON object")
    check_version(certificate, FORMAT, 2 if "cuts" in proof else 1)
    return (check_upper_image if "C" in problem else check_conversion)(problem, answer, proof, progress)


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
