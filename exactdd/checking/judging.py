"""The door to checking: from a problem and a claim, as the user gives them, to a result."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

from exactdd.arithmetic import Reading, exact, rational
from exactdd.checking.claims.adjacency import beside_list
from exactdd.checking.claims.answer import Explained
from exactdd.checking.claims.approximations import Approximation
from exactdd.checking.claims.entries import listing_of
from exactdd.checking.claims.kinds import read_answers
from exactdd.checking.claims.lists import Lists
from exactdd.checking.criteria import Criteria
from exactdd.checking.findings.result import CheckResult
from exactdd.checking.outcome import result_of
from exactdd.checking.problems import exact_answer, image_sources, ordering_direction, read_claim_for
from exactdd.checking.rule.constants import DEFAULT_TOL
from exactdd.checking.rule.neighbourhood import Neighbourhood
from exactdd.checking.rule.region import Region
from exactdd.checking.rule.sandwich import Source
from exactdd.checking.rule.verdict import Setting
from exactdd.errors import InputError
from exactdd.formats.listing import Listing
from exactdd.formats.options import FirstRow, Table
from exactdd.polyhedron import Polyhedron

if TYPE_CHECKING:
    from exactdd.vop import Vlp


def check(
    problem: "Polyhedron | Vlp",
    claim: Polyhedron | Listing | str | os.PathLike[str] | None = None,
    *,
    vertices: Any = None,
    rays: Any = None,
    lines: Any = None,
    facets: Any = None,
    equations: Any = None,
    empty: Any = ...,
    bounded: Any = ...,
    dim: Any = ...,
    contains: Any = ...,
    subset_of: Any = ...,
    disjoint_from: Any = ...,
    maximum: Any = ...,
    minimum: Any = ...,
    bounding_box: Any = ...,
    chebyshev_ball: Any = ...,
    volume: Any = ...,
    centroid: Any = ...,
    incidence: Any = ...,
    edges: Any = ...,
    faces: Any = ...,
    tol: Any = DEFAULT_TOL,
    allow: str | Iterable[str] = (),
    scale: Any = None,
    eps: Any = None,
    numbers: Reading | None = None,
    format: str | None = None,
    table: Table | None = None,
    first_row: FirstRow | None = None,
) -> CheckResult:
    """Judge someone's answer to a problem: a polyhedron, or the upper image of a `Vlp`.

    The answer is `vertices`, `rays` and `lines`; or `facets=(A, b)` for `A x <= b`, with
    `equations=(A, b)`; or both; or `claim`, the path of a file, for which `format`, `table` and `first_row`
    are as in `read`. Other answers can be given as well or instead: `empty`, `bounded`, `dim`,
    `contains=(x, answer)`, `subset_of=(Q, answer)`, `disjoint_from=(Q, answer)`, `maximum=(c, value)`,
    `minimum=(c, value)`, `bounding_box=(low, high)`, `chebyshev_ball=(center, radius)`, `volume` and
    `centroid`. Beside `vertices` may stand `incidence`, `edges` and `faces`, which count entries from 0.

    `allow` names the verdicts among `redundant` and `ill-posed` that count as ok. `scale` gives the size of
    each coordinate, in place of the exact set's extents. With `eps`, a list need only be within `eps` of the
    upper image along its ordering direction. `numbers` says how to read the answer's numbers.

    >>> triangle = Polyhedron.from_inequalities([[-1, 0], [0, -1], [3, 1]], [0, 0, 1])
    >>> check(triangle, vertices=[[0, 0], [0, 1], [1 / 3, 0]]).verdict
    'close'
    >>> lost = check(triangle, vertices=[[0, 0], [0, 1]])
    >>> lost.ok, lost.findings[0].kind, [str(x) for x in lost.findings[0].where]
    (False, 'missing', ['1/3', '0'])
    >>> check(triangle, volume=1 / 6, contains=([1, 1], True)).answers
    {'contains': 'wrong', 'volume': 'close'}
    """
    criteria = Criteria.of(tol, allow, scale)
    rational(0, numbers)  # refuses an unknown reading
    margin = None if eps is None else exact(eps, where="eps")
    if margin is not None and margin < 0:
        raise InputError("eps: must not be negative")
    parts = {"vertices": vertices, "rays": rays, "lines": lines, "facets": facets, "equations": equations}
    answers = {
        "empty": empty,
        "bounded": bounded,
        "dim": dim,
        "contains": contains,
        "subset_of": subset_of,
        "disjoint_from": disjoint_from,
        "maximum": maximum,
        "minimum": minimum,
        "bounding_box": bounding_box,
        "chebyshev_ball": chebyshev_ball,
        "volume": volume,
        "centroid": centroid,
        "incidence": incidence,
        "edges": edges,
        "faces": faces,
    }
    answers = {name: answer for name, answer in answers.items() if answer is not ...}
    for name, answer in answers.items():
        if answer is None:  # as from a function that forgot its return
            raise InputError(f"{name}: is None, which is no answer; leave the keyword out if there is none")
    has_parts = any(part is not None for part in parts.values())
    if has_parts if claim is not None else not has_parts and not answers:
        raise InputError(
            "give the answer to check once: as vertices, rays and lines, as facets, as a file, "
            "or by a keyword such as empty= or volume="
        )
    if claim is None:
        listing = listing_of(exact_answer(problem)[0], numbers, **parts)
    else:
        listing = read_claim_for(problem, claim, numbers, format=format, table=table, first_row=first_row)
    if answers and listing.answers:
        raise InputError("give the answers once: in the file, or as keywords")
    listing = replace(listing, answers=answers) if answers else listing
    return judge(problem, listing, criteria, margin or None, numbers)


def judge(
    problem: "Polyhedron | Vlp",
    listing: Listing,
    criteria: Criteria,
    eps: Fraction | None = None,
    numbers: Reading | None = None,
) -> CheckResult:
    """`check`, for a claim and criteria that are read already. `numbers` is for the claim's `answers`."""
    dim, solve = exact_answer(problem)
    if listing.ambient_dim != dim:
        raise InputError(f"the claim has dimension {listing.ambient_dim}, but the problem has {dim}")
    criteria.sizes(dim)  # refuses a wrong length before the long work
    if listing.steps is not None:
        raise InputError("the claim is a trace: give its steps to check_trace")
    answers = beside_list(read_answers(listing.answers, dim, numbers), listing)
    has_lists = listing.vertices is not None or listing.A is not None
    if not has_lists and (eps or not answers):
        raise InputError("eps: applies only to a list" if answers else "the claim holds nothing to check")
    image = solve()
    sources = (
        None
        if isinstance(problem, Polyhedron)
        else partial(image_sources, problem, image, criteria.sizes(dim))
    )
    setting, claims = Setting(image, criteria.tol, criteria.sizes(dim), sources), list[Explained](answers)
    if eps and not image.is_empty:
        claims.insert(0, Approximation(listing, tuple([eps * x for x in ordering_direction(problem, image)])))
    elif has_lists:
        claims.insert(0, Lists(listing))
    method = (
        "programs" if has_lists and not eps and _needs_programs(setting.region, listing) else "conversion"
    )
    return result_of(claims, setting, listing, criteria, eps=eps, method=method)


def check_operation(
    operation: Callable[..., Polyhedron], inputs: Sequence[Polyhedron], listing: Listing, criteria: Criteria
) -> CheckResult:
    """Judge the listing as the result of `operation(*inputs)`, whose nearby inputs are the operation's."""
    result = operation(*inputs)
    dim, scale = result.ambient_dim, criteria.sizes(result.ambient_dim)
    source = Source([Neighbourhood.of(Region(one), None) for one in inputs], operation)
    if scale is None and len(inputs) > 1 and result.dim == 0 and (0,) * dim in result:  # which shows no units
        sizes = [one.sizes for one in source.inputs]
        scale = tuple([min(own.exact(own.units[j]) for own in sizes) for j in range(dim)])
    return result_of(
        [Lists(listing)], Setting(result, criteria.tol, scale, lambda: [source]), listing, criteria
    )


def _needs_programs(region: Region, listing: Listing) -> bool:
    """Whether the claim lists only the side that was given, and the other side is out of reach."""
    other_side = listing.A if region.is_of_points else listing.vertices
    return not region.asked.is_lifted and other_side is None and not region.asked.converts_bearably
