"""Which of these claims a listing makes."""

from fractions import Fraction

from exactdd.checking.claims.fronts.efficiency import Efficient, Nondominated
from exactdd.checking.claims.fronts.front import Front, ImageFront
from exactdd.checking.claims.fronts.solutions import Solutions
from exactdd.checking.values import Approach
from exactdd.errors import InputError
from exactdd.formats.listing import Listing

EFFICIENT = (Solutions.name, Nondominated.name)


def efficient_entries(
    listing: Listing, front: Front, eps: Fraction | None, side: Approach | None
) -> list[Efficient]:
    """Against a polyhedron there are none, since it has no variables and no ordering."""
    if not isinstance(front, ImageFront):
        return []
    claims: list[Efficient] = []
    if listing.solutions is not None:
        width = len(front.problem.bounds)
        for place, x in enumerate(listing.solutions, 1):
            if len(x) != width:
                raise InputError(
                    f"solutions, row {place}: has {len(x)} entries, but the problem has {width} variables"
                )
        claims.append(Solutions(listing, front, eps, side))
    if listing.nondominated is not None:
        claims.append(Nondominated(listing.nondominated, front, eps))
    return claims
