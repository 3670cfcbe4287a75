"""The given rows, points and rays that a description can do without, and the rows that make it empty."""

from collections.abc import Callable
from dataclasses import replace

from exactdd.arithmetic import IntVector
from exactdd.engine import orthogonal_projection
from exactdd.monitor import progress
from exactdd.polyhedron.answers import Conflict
from exactdd.polyhedron.descriptions import GivenRows
from exactdd.polyhedron.integer_form import IntegerForm
from exactdd.polyhedron.questions import Questions


def redundant_rows(asked: Questions) -> tuple[int, ...]:
    """Drop as many one-sided rows as can go together. Of rows that say the same, the first stays."""
    form = asked.form
    everything = range(len(form.given.one_sided))
    if asked.is_empty:
        needed = [] if asked.are_generators else _fewest(list(everything), _are_contradictory(form.given))
    else:
        bounding, flat = _by_conversion(form) if asked.converts_for_minimal_form else _by_programs(asked)
        needed = [form.candidate_places[i] for i in bounding]
        if flat:  # they state equations, or lines, together: whether one can go depends on the rest
            span = len(asked.lines) if asked.are_generators else asked.width - 1 - asked.dim
            needed += _fewest([form.candidate_places[i] for i in flat], _force_a_span(form, span))
    kept = set(needed)
    return tuple([place for place in everything if place not in kept])


def conflict(asked: Questions) -> Conflict | None:
    if asked.are_generators or not asked.is_empty:
        return None
    places, count = asked.row_program.conflict(), asked.row_program.count
    return Conflict(tuple([i for i in places if i < count]), tuple([i - count for i in places if i >= count]))


def _by_conversion(form: IntegerForm) -> tuple[list[int], list[int]]:
    """Places in `candidates`: of the first row for each minimal one, and of the rows tight everywhere."""
    are_generators = form.given.are_generators
    wanted = set(form.generators if are_generators else form.facets)
    project, flat = orthogonal_projection(form.lines if are_generators else form.equations), []
    first: dict[IntVector, int] = {}
    for place, row in enumerate(map(project, form.candidates)):
        if row in wanted:
            first.setdefault(row, place)
        elif not any(row):
            flat.append(place)
    return list(first.values()), flat


def _by_programs(asked: Questions) -> tuple[list[int], list[int]]:
    """As `_by_conversion`."""
    cone, start = asked.row_cone, int(not asked.are_generators)  # inequalities follow the row `t >= 0`
    return [i - start for i in cone.facets if i >= start], [i - start for i in cone.flat_rows]


def _are_contradictory(given: GivenRows) -> Callable[[list[int]], bool]:
    def suffice(places: list[int]) -> bool:
        return Questions(IntegerForm(replace(given, one_sided=[given.one_sided[i] for i in places]))).is_empty

    return suffice


def _force_a_span(form: IntegerForm, dimension: int) -> Callable[[list[int]], bool]:
    """Whether these rows, taken as rays, and the two-sided ones, taken as lines, still fill their span."""
    row_at = dict(zip(form.candidate_places, form.candidates))
    lines = [(0, *row) for row in form.two_sided]

    def suffice(places: list[int]) -> bool:
        generators = [(1,) + (0,) * form.width, *((0, *row_at[i]) for i in places)]
        return len(Questions(IntegerForm(GivenRows(True, generators, lines, form.width))).lines) == dimension

    return suffice


def _fewest(places: list[int], suffice: Callable[[list[int]], bool]) -> list[int]:
    """Drop rows, last first, while the rest suffice."""
    kept, end, stride = places, len(places), max(1, len(places) // 2)
    while end > 0:
        progress("rows", len(places) - end, len(places))
        start = max(0, end - stride)
        if suffice(fewer := kept[:start] + kept[end:]):
            kept, end, stride = fewer, start, stride * 2
        elif end - start == 1:
            end = start
        else:
            stride = (end - start) // 2
    return kept
