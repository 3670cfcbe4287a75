"""A set that comes from an operation, such as a sum or a shadow. Its nearby inputs are the operation's."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product

from exactdd.checking.allowance import Allowance
from exactdd.checking.between import Containment
from exactdd.checking.criteria import Criteria
from exactdd.checking.findings import Nearby
from exactdd.checking.neighbourhood import Neighbourhood
from exactdd.checking.result import CheckResult
from exactdd.checking.sets import SetJudge
from exactdd.checking.sides import PointSide, Side
from exactdd.formats.listing import Listing
from exactdd.polyhedron import Polyhedron

Operation = Callable[..., Polyhedron]


def check_operation(
    operation: Operation, inputs: Sequence[Polyhedron], listing: Listing, criteria: Criteria
) -> CheckResult:
    """Judge the listing as the result of `operation(*inputs)`.

    `scale` gives the sizes of the result, and of the inputs too if they lie in the same space.
    """
    return _OperationJudge(operation, inputs, listing, criteria).result()


class _OperationJudge(SetJudge):
    def __init__(
        self, operation: Operation, inputs: Sequence[Polyhedron], listing: Listing, criteria: Criteria
    ) -> None:
        result = operation(*inputs)
        dim, scale = result.ambient_dim, criteria.sizes(result.ambient_dim)
        self.operation = operation
        self.around = [Neighbourhood(p, scale if p.ambient_dim == dim else None) for p in inputs]
        if scale is None and len(inputs) > 1 and result.dim == 0:  # a point has no sizes, but its inputs do
            sizes = [one.allowance(criteria.tol).sizes.by_coordinate for one in self.around]
            criteria = replace(criteria, scale=tuple(map(min, *sizes)))
        super().__init__(result, listing, criteria, is_input=False)

    def lies_between(self) -> Callable[[Fraction, bool], bool]:
        sides = self.claimed_sides()
        return lambda tol, is_quick: all(self._is_between(*side, tol, is_quick) for side in sides)

    def nearby_input(self) -> Nearby:
        first = self.around[0]
        return Nearby("between", next(first.looser(self.criteria.tol), first.polyhedron))

    def _is_between(self, claim: Side, sizes: Allowance, tol: Fraction, is_quick: bool) -> bool:
        """Some nearby result must hold the claim, and the claim must hold some nearby result."""
        allowance, suspects = sizes.with_tol(tol), set(self.suspects())
        is_held = holds_one = False
        for result in self._results(tol, claim):
            side = PointSide.of_input(result, allowance)
            is_held = is_held or not Containment(claim, side, sizes, suspects).is_broken(allowance, is_quick)
            holds_one = holds_one or not Containment(side, claim, sizes, suspects).is_broken(
                allowance, is_quick
            )
            if is_held and holds_one:
                return True
        return False

    def _results(self, tol: Fraction, claim: Side) -> Iterator[Polyhedron]:
        """Every pairing is tried, since a difference grows as its second set shrinks."""
        yield self.truth.polyhedron
        is_empty, is_open = not claim.generators, any(not g[0] for g in claim.generators)
        choices = [
            [*one.looser(tol, opens=is_open), *one.tighter(tol, may_vanish=is_empty)] for one in self.around
        ]
        yield from (self.operation(*inputs) for inputs in product(*choices))
