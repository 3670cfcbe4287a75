"""An upper image. Its nearby inputs are its own facets moved, and the problem with its bounds rounded."""

from collections.abc import Callable
from fractions import Fraction

from exactdd.arithmetic import Vector
from exactdd.caching import cached_property
from exactdd.checking.allowance import Allowance
from exactdd.checking.between import Between
from exactdd.checking.criteria import Criteria
from exactdd.checking.findings import Nearby
from exactdd.checking.sets import SetJudge
from exactdd.checking.sides import RowSide, Side
from exactdd.checking.standing import LAST_DIGIT
from exactdd.formats.listing import Listing
from exactdd.polyhedron import Polyhedron
from exactdd.vop import Vlp, solve
from exactdd.vop.problem import with_wider_bounds


class ImageJudge(SetJudge):
    def __init__(
        self,
        problem: Vlp,
        image: Polyhedron,
        listing: Listing,
        criteria: Criteria,
        eps: Fraction | None,
        leeway: Vector | None,
    ) -> None:
        super().__init__(image, listing, criteria, eps=eps, leeway=leeway, is_input=False)
        self.problem = problem

    def lies_between(self) -> Callable[[Fraction, bool], bool]:
        """A difference of large numbers, or a hairline between two bounds, shows only in the problem."""

        def holds(tol: Fraction, is_quick: bool) -> bool:
            return self._by_facets(tol, is_quick) or (
                tol >= LAST_DIGIT and all(test.holds(tol, is_quick) for test in self._by_bounds)
            )

        return holds

    def nearby_input(self) -> Nearby:
        is_by_facets = self._by_facets(self.criteria.tol, True)
        return super().nearby_input() if is_by_facets else Nearby("between", self._looser)

    @cached_property
    def _by_facets(self) -> Callable[[Fraction, bool], bool]:
        return super().lies_between()

    @cached_property
    def _by_bounds(self) -> list[Between]:
        return [self._test_by_bounds(*side) for side in self.claimed_sides()]

    def _test_by_bounds(self, claim: Side, allowance: Allowance) -> Between:
        """Tighter bounds that leave nothing excuse an empty claim, but no other."""
        images = [self._tighter, self.truth.polyhedron, self._looser]
        least = next((image for image in images if not claim.generators or not image.is_empty), self._looser)
        inner, outer = (RowSide.of_input(image, allowance, False) for image in (least, self._looser))
        return Between(inner, claim, outer, allowance, self.suspects(), self.leeway)

    @cached_property
    def _tighter(self) -> Polyhedron:
        return self._image(-LAST_DIGIT)

    @cached_property
    def _looser(self) -> Polyhedron:
        return self._image(LAST_DIGIT)

    def _image(self, share: Fraction) -> Polyhedron:
        return solve(with_wider_bounds(self.problem, share)).upper_image
