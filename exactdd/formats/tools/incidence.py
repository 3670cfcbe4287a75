"""The incidence and adjacency files of cddlib.

| suffix | a line for each | that lists |
| ------ | --------------- | ---------- |
| .ecd   | generator       | the inequalities tight on it |
| .icd   | inequality      | the generators on it |
| .ead   | generator       | the adjacent generators |
| .iad   | inequality      | the adjacent inequalities |

The given side is numbered as in its file, the other as in the .ine or .ext file that exactdd writes.
"""

from collections.abc import Sequence

from exactdd.arithmetic import IntVector, integer_vector
from exactdd.engine import IntegerCone, orthogonal_projection
from exactdd.engine.coordinates import RayStore, integer_array
from exactdd.formats.listing import Listing, homogeneous_rows
from exactdd.monitor import pulse
from exactdd.polyhedron import Polyhedron, integer_form

_TITLES = {
    "ecd": "Incidence of generators and inequalities",
    "icd": "Incidence of inequalities and generators",
    "ead": "Adjacency of generators",
    "iad": "Adjacency of inequalities",
}


def dump(polyhedron: Polyhedron, format: str, file_rows: Sequence[int] | None = None) -> str:
    form = integer_form(polyhedron)
    given = [*form.one_sided, *form.two_sided]
    if file_rows is not None:
        given = [row for _, row in sorted(zip(file_rows, given))]
    one, two = homogeneous_rows(Listing.minimal(polyhedron, "h" if form.given.are_generators else "v"))
    found = [integer_vector(row) for row in one + two]
    at_infinity = (1,) + (0,) * polyhedron.ambient_dim
    if form.given.are_generators:
        generators, inequalities = given, found or [at_infinity]
    else:
        generators, inequalities = found, given + ([at_infinity] if any(row[0] for row in given) else [])

    subjects, objects = (generators, inequalities) if format in ("ecd", "ead") else (inequalities, generators)
    if format in ("ecd", "icd"):
        sets = _orthogonal_places(subjects, objects, form.width)
    elif form.is_empty:
        sets, objects = [[] for _ in subjects], subjects
    elif format == "ead":
        sets, objects = _neighbours(subjects, form.primal_cone, form.lines), subjects
    else:
        sets, objects = _neighbours(subjects, form.dual_cone, form.equations), subjects
    lines = [f"{i} {_set_text(members, len(objects))}" for i, members in enumerate(sets, 1)]
    return "\n".join(
        [f"{format}_file: {_TITLES[format]}", "begin", f"{len(sets)} {len(objects)}", *lines, "end", ""]
    )


def _orthogonal_places(subjects: list[IntVector], objects: list[IntVector], width: int) -> list[list[int]]:
    store = RayStore(integer_array(objects, width))
    places = []
    for subject in subjects:
        pulse()
        places.append((store.signs(subject, len(objects)) == 0).nonzero()[0].tolist())
    return places


def _neighbours(rows: list[IntVector], cone: IntegerCone, lines: list[IntVector]) -> list[list[int]]:
    """Redundant and two-sided rows have no neighbours, and neither has the repeat of an earlier row."""
    project = orthogonal_projection(lines)
    first_place = {project(row): place for place, row in reversed(list(enumerate(rows)))}
    places = [first_place.get(project(ray)) for ray in cone.rays()]
    neighbours: list[list[int]] = [[] for _ in rows]
    for a, b in ((places[i], places[j]) for i, j in cone.edges()):
        if a is not None and b is not None:
            neighbours[a].append(b)
            neighbours[b].append(a)
    return neighbours


def _set_text(members: list[int], universe: int) -> str:
    """A set of more than half the universe is written as its complement, under a negative count."""
    if 2 * len(members) > universe:
        count, listed = -len(members), sorted(set(range(universe)).difference(members))
    else:
        count, listed = len(members), sorted(members)
    return " ".join([str(count), ":", *(str(member + 1) for member in listed)])
