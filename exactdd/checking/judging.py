"""The door to checking: from a problem and a claim, as the user gives them, to a result."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

from exactdd.arithmetic import Reading, rational
from exactdd.checking.claims.adjacency import beside_list
from exactdd.checking.claims.answer import Explained
from exactdd.checking.claims.entries import listing_of, points_of
from exactdd.checking.claims.fronts.approximations import Approximation
from exactdd.checking.claims.fronts.front import Front, ImageFront
from exactdd.checking.claims.fronts.kinds import EFFICIENT, efficient_entries
from exactdd.checking.claims.kinds import read_answers
from exactdd.checking.claims.lists import Lists
from exactdd.checking.claims.programs import POINTS
from exactdd.checking.criteria import Criteria
from exactdd.checking.findings.result import CheckResult
from exactdd.checking.outcome import result_of
from exactdd.checking.problems import by_either_reading, exact_answer, image_sources, read_claim_for
from exactdd.checking.rule.constants import DEFAULT_TOL
from exactdd.checking.rule.neighbourhood import Neighbourhood
from exactdd.checking.rule.region import Region
from exactdd.checking.rule.sandwich import Source
from exactdd.checking.rule.verdict import Setting
from exactdd.checking.solvers import judge_solver
from exactdd.checking.values import Approach
from exactdd.errors import InputError
from exactdd.formats.listing import Listing
from exactdd.formats.options import FirstRow, Table
from exactdd.polyhedron import Polyhedron

if TYPE_CHECKING:
    from exactdd.vop import Vlp

_NOTHING_TO_CHECK = "the claim holds nothing to check; only a Vlp has solutions and nondominated points"


def check(
    problem: "Polyhedron | Vlp",
    claim: Polyhedron | Listing | str | os.PathLike[str] | None = None,
    *,
    vertices: Any = None,
    rays: Any = None,
    lines: Any = None,
    facets: Any = None,
    equations: Any = None,
    solutions: Any = None,
    nondominated: Any = None,
    empty: Any = ...,
    bounded: Any = ...,
    dim: Any = ...,
    contains: Any = ...,
    subset_of: Any = ...,
    disjoint_from: Any = ...,
    maximum: Any = ...,
    minimum: Any = ...,
    solution: Any = ...,
    multipliers: Any = ...,
    bounding_box: Any = ...,
    chebyshev_ball: Any = ...,
    volume: Any = ...,
    centroid: Any = ...,
    incidence: Any = ...,
    edges: Any = ...,
    faces: Any = ...,
    pieces: Any = ...,
    tol: Any = DEFAULT_TOL,
    allow: str | Iterable[str] = (),
    scale: Any = None,
    eps: Any = None,
    side: Approach | None = None,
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
    Of a `Vlp`, `solutions` lists efficient x, and `nondominated` some of their values.
    `pieces` are sets that are said to fill the problem's without overlapping.
    Beside an optimum may stand a solver's `solution` and `multipliers`. For a model from `read_model`,
    `claim` may be the solver's solution file.

    `allow` names the verdicts among `redundant` and `ill-posed` that count as ok. `scale` gives the size of
    each coordinate, in place of what the set shows of it. With `eps`, a list need only be within `eps` of the
    set: along the ordering direction, or for a bounded set in the maximum norm. `side` says that it is an
    "outer" or an "inner" approximation. `numbers` says how to read the answer's numbers.

    >>> triangle = Polyhedron.from_inequalities([[-1, 0], [0, -1], [3, 1]], [0, 0, 1])
    >>> check(triangle, vertices=[[0, 0], [0, 1], [1 / 3, 0]]).verdict
    'close'
    >>> lost = check(triangle, vertices=[[0, 0], [0, 1]])
    >>> lost.ok, lost.findings[0].kind, [str(x) for x in lost.findings[0].where]
    (False, 'missing', ['1/3', '0'])
    >>> check(triangle, volume=1 / 6, contains=([1, 1], True)).answers
    {'contains': 'wrong', 'volume': 'close'}
    """
    criteria = Criteria.of(tol, allow, scale, eps, side)
    rational(0, numbers)  # refuses an unknown reading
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
        "solution": solution,
        "multipliers": multipliers,
        "bounding_box": bounding_box,
        "chebyshev_ball": chebyshev_ball,
        "volume": volume,
        "centroid": centroid,
        "incidence": incidence,
        "edges": edges,
        "faces": faces,
        "pieces": pieces,
    }
    answers = {name: answer for name, answer in answers.items() if answer is not ...}
    for name, answer in answers.items():
        if answer is None and name not in POINTS:  # as from a function that forgot its return
            raise InputError(f"{name}: is None, which is no answer; leave the keyword out if there is none")
    has_parts = any(part is not None for part in (*parts.values(), solutions, nondominated))
    if has_parts if claim is not None else not has_parts and not answers:
        raise InputError(
            "give the answer to check once: as vertices, rays and lines, as facets, as a file, "
            "or by a keyword such as empty= or volume="
        )
    if isinstance(problem, Polyhedron) and (solutions is not None or nondominated is not None):
        raise InputError("solutions and nondominated are claims about a Vlp, but the problem is a Polyhedron")
    solved = None if has_parts else judge_solver(problem, claim, answers, criteria, numbers)
    if solved is not None:
        return solved

    def judged(problem: "Polyhedron | Vlp") -> CheckResult:
        if claim is None:
            dim, width = exact_answer(problem)[0], len(getattr(problem, "bounds", ()))
            points = points_of(dim, width, numbers, solutions, nondominated)
            listing = replace(listing_of(dim, numbers, **parts), **points)
        else:
            listing = read_claim_for(problem, claim, numbers, format=format, table=table, first_row=first_row)
        if answers and listing.answers:
            raise InputError("give the answers once: in the file, or as keywords")
        listing = replace(listing, answers=answers) if answers else listing
        return judge(problem, listing, criteria, numbers=numbers)

    return by_either_reading(problem, judged)


def judge(
    problem: "Polyhedron | Vlp",
    listing: Listing,
    criteria: Criteria,
    eps: Fraction | None = None,
    numbers: Reading | None = None,
) -> CheckResult:
    """`check`, for a claim and criteria that are read already. `numbers` is for the claim's `answers`."""
    dim, solve = exact_answer(problem)
    eps, side = eps or criteria.eps, criteria.side
    if listing.ambient_dim != dim:
        raise InputError(f"the claim has dimension {listing.ambient_dim}, but the problem has {dim}")
    criteria.sizes(dim)  # refuses a wrong length before the long work
    if listing.steps is not None:
        raise InputError("the claim is a trace: give its steps to check_trace")
    answers = beside_list(read_answers(listing.answers, dim, numbers), listing)
    has_lists, scale = listing.vertices is not None or listing.A is not None, criteria.sizes(dim)
    front = Front(problem, scale) if isinstance(problem, Polyhedron) else ImageFront(problem, scale)
    entries = efficient_entries(listing, front, eps, side)
    if not has_lists and not entries and (eps is not None or not answers):
        raise InputError("eps: applies only to a list" if answers else _NOTHING_TO_CHECK)
    if side and not has_lists:
        raise InputError("side: applies only to a list of vertices or facets")
    is_approximate = has_lists and eps is not None and not front.polyhedron.is_empty
    is_complete = has_lists and not is_approximate
    image = solve() if is_complete or answers else front.polyhedron
    sources = None if isinstance(problem, Polyhedron) else partial(image_sources, problem, image, scale)
    setting, claims = Setting(image, criteria.tol, scale, sources), list[Explained]([*entries, *answers])
    if has_lists:
        claims.insert(0, Approximation(listing, front, eps, side) if is_approximate else Lists(listing))
    by_programs = (
        _needs_programs(setting.region, listing)
        if is_complete
        else setting.region.asked.is_lifted and not answers
    )
    method = "programs" if by_programs else "conversion"
    passed_over = [] if entries else [key for key in EFFICIENT if getattr(listing, key) is not None]
    not_judged = (*listing.unread, *passed_over)
    return result_of(
        claims, setting, listing, criteria, eps=eps, side=side, method=method, not_judged=not_judged
    )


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
