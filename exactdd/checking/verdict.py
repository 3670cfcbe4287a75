"""The door to checking: from a problem and a claim, as the user gives them, to a result."""

import os
from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from exactdd.arithmetic import Reading, exact, rational
from exactdd.checking.criteria import DEFAULT_TOL, Criteria
from exactdd.checking.entries import listing_of
from exactdd.checking.problems import exact_answer, ordering_direction, read_claim_for
from exactdd.checking.result import CheckResult
from exactdd.checking.sets import SetJudge
from exactdd.errors import InputError
from exactdd.formats.listing import Listing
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
    tol: Any = DEFAULT_TOL,
    allow: str | Iterable[str] = (),
    scale: Any = None,
    eps: Any = None,
    numbers: Reading | None = None,
) -> CheckResult:
    """Judge someone's answer to a problem: a polyhedron, or the upper image of a `Vlp`.

    The answer is `vertices`, `rays` and `lines`; or `facets=(A, b)` for `A x <= b`, with
    `equations=(A, b)`; or both; or `claim`, the path of a file. `allow` names the verdicts among
    `redundant` and `ill-posed` that count as ok. `scale` gives the size of each coordinate, in place of
    the exact set's extents. With `eps`, the answer need only be within `eps` of the upper image along its
    ordering direction. `numbers` says how to read the answer's numbers.

    >>> triangle = Polyhedron.from_inequalities([[-1, 0], [0, -1], [3, 1]], [0, 0, 1])
    >>> check(triangle, vertices=[[0, 0], [0, 1], [1 / 3, 0]]).verdict
    'close'
    >>> lost = check(triangle, vertices=[[0, 0], [0, 1]])
    >>> lost.ok, lost.findings[0].kind, [str(x) for x in lost.findings[0].where]
    (False, 'missing', ['1/3', '0'])
    """
    criteria = Criteria.of(tol, allow, scale)
    rational(0, numbers)  # refuses an unknown reading
    margin = None if eps is None else exact(eps, where="eps")
    if margin is not None and margin < 0:
        raise InputError("eps: must not be negative")
    parts = {"vertices": vertices, "rays": rays, "lines": lines, "facets": facets, "equations": equations}
    if (claim is None) == all(part is None for part in parts.values()):
        raise InputError(
            "give the answer to check once: as vertices, rays and lines, as facets, or as a file"
        )
    dim = exact_answer(problem)[0]
    listing = listing_of(dim, numbers, **parts) if claim is None else read_claim_for(problem, claim, numbers)
    return judge(problem, listing, criteria, margin or None)


def judge(
    problem: "Polyhedron | Vlp", listing: Listing, criteria: Criteria, eps: Fraction | None = None
) -> CheckResult:
    """`check`, for a claim and criteria that are read already."""
    dim, solve = exact_answer(problem)
    if listing.ambient_dim != dim:
        raise InputError(f"the claim has dimension {listing.ambient_dim}, but the problem has {dim}")
    criteria.sizes(dim)  # refuses a wrong length before the long work
    image, leeway = solve(), None
    if eps and not image.is_empty:
        leeway = tuple([eps * x for x in ordering_direction(problem, image)])
    return SetJudge(image, listing, criteria, eps=eps, leeway=leeway, is_input=image is problem).result()
