"""What differs between the two sorts of problem: a polyhedron, and a vector optimization problem."""

import os
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from typing import Any, TypeVar

from exactdd.arithmetic import Reading, Vector
from exactdd.checking.geometry.vectors import of_rows, plain
from exactdd.checking.rule.constants import LAST_DIGIT
from exactdd.checking.rule.neighbourhood import Neighbourhood, Path
from exactdd.checking.rule.region import Region
from exactdd.checking.rule.sandwich import Source
from exactdd.errors import InputError
from exactdd.formats.array_problems import as_polyhedron, may_be_polyhedron, other_reading
from exactdd.formats.claims import read_claim
from exactdd.formats.listing import Listing
from exactdd.formats.options import FirstRow, Table
from exactdd.formats.source import Source as File
from exactdd.polyhedron import Polyhedron, integer_form

Result = TypeVar("Result")  # its truth value says whether the claim is ok


def exact_answer(problem: Any) -> tuple[int, Callable[[], Polyhedron]]:
    """The dimension of the answer, and the means to compute it, which can wait until the claim is read."""
    if isinstance(problem, Polyhedron):
        return problem.ambient_dim, lambda: problem
    from exactdd.vop import Vlp, solve

    if not isinstance(problem, Vlp):
        hint = "; read a file with exactdd.read(path)" * isinstance(problem, str | os.PathLike)
        raise InputError(f"the problem must be a Polyhedron or a Vlp, not {type(problem).__name__}{hint}")
    return len(problem.C), lambda: solve(problem).upper_image


def by_either_reading(problem: Any, judged: Callable[[Any], Result]) -> Result:
    """The C in a file of arrays may be no objectives. Then the claim is about the polyhedron alone."""
    if not may_be_polyhedron(problem):
        return judged(problem)

    def attempt(reading: Any) -> Result | InputError:
        try:
            return judged(reading)
        except InputError as error:
            return error

    first = attempt(problem)
    if isinstance(first, InputError) or not first:
        second = attempt(other_reading(problem))
        if not isinstance(second, InputError) and (second or isinstance(first, InputError)):
            as_polyhedron(problem)  # which warns
            return second
    if isinstance(first, InputError):
        raise first
    return first


def image_sources(problem: Any, image: Polyhedron, scale: Vector | None) -> list[Source]:
    """An upper image moves as if its facets were the input, and as the problem's bounds do when rounded."""
    form = integer_form(image)
    facets = Region(of_rows(form.facets, form.equations, image.ambient_dim))
    return [
        Source([Neighbourhood.of(facets, scale)]),
        Source([_RoundedBounds(problem, Region(image), scale)]),
    ]


class _RoundedBounds(Neighbourhood):
    """A difference of large numbers, or a hairline between two bounds, shows only in the problem."""

    def __init__(self, problem: Any, image: Region, scale: Vector | None) -> None:
        super().__init__(image, scale)
        self._image = cache(lambda share: _image_with_wider_bounds(problem, share))

    def looser(self, tol: Fraction, opens: bool = False) -> Iterator[Path]:
        yield lambda _: self._image(LAST_DIGIT) if tol >= LAST_DIGIT else self.polyhedron

    def tighter(self, tol: Fraction, most: Fraction | None = None) -> Iterator[Path]:
        yield lambda _: self._image(-LAST_DIGIT) if tol >= LAST_DIGIT else self.polyhedron


def _image_with_wider_bounds(problem: Any, share: Fraction) -> Polyhedron:
    from exactdd.vop import solve
    from exactdd.vop.problem import with_wider_bounds

    return solve(with_wider_bounds(problem, share)).upper_image


def ordering_direction(image: Polyhedron) -> Vector | None:
    """The direction along which eps is measured, which leads into the set. None if the set has no ray."""
    form, dim = integer_form(image), image.ambient_dim
    rays = [plain(g) for g in form.generators if not g[0]]
    if not rays:
        return None
    for sign in (1, -1):
        if all(sign * sum(row[1:]) > 0 for row in form.facets) and not form.equations:
            return (Fraction(sign),) * dim
    total = [sum([ray[j] for ray in rays], Fraction(0)) for j in range(dim)]
    return tuple([x / max(map(abs, total)) for x in total])


def read_claim_for(
    problem: Any,
    claim: Any,
    numbers: Reading | None,
    *,
    format: str | None = None,
    table: Table | None = None,
    first_row: FirstRow | None = None,
) -> Listing:
    if isinstance(claim, Listing):
        return claim
    if isinstance(claim, Polyhedron):
        return Listing.given(claim)
    if not isinstance(claim, str | os.PathLike | File):
        raise InputError("name what the answer is, as in check(P, vertices=V) or check(P, facets=(A, b))")
    sense = getattr(problem, "sense", None)
    return read_claim(
        claim,
        exact_answer(problem)[0],
        sense=sense,
        numbers=numbers,
        format=format,
        table=table,
        first_row=first_row,
        may_only_answer=True,
    )
