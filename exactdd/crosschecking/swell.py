"""A warning where the order of the cuts makes the runs swell."""

import logging

from exactdd.dd import BlowUpError, Plan, Run
from exactdd.dd.fast_run import CutList, FastRun
from exactdd.dd.plan import ORDERS, Order
from exactdd.monitor import progress


def far_more_than(count: int) -> int:
    """The size beyond which a run that should hold about `count` members is out of hand."""
    return 3 * count + 100


class SwellWatch:
    """Warns once, as soon as a run holds far more than the `final` number of vertices and rays."""

    def __init__(self, plan_as_given: Plan, order: Order, final: int) -> None:
        self._plan, self._order, self._final = plan_as_given, order, final
        self._has_warned = False

    def __call__(self, run: FastRun) -> None:
        if self._has_warned or len(run) <= far_more_than(self._final):
            return
        self._has_warned = True
        logging.getLogger("exactdd").warning(
            f"The runs swell: after {run.cuts_made:,} of {len(self._plan.cuts):,} cuts they hold "
            f"{len(run):,} vertices and rays, and the answer has {self._final:,}. {self._remedy(len(run))}"
        )

    def _remedy(self, size: int) -> str:
        """A trial ends at the size that the run has now, so the warning never waits for long."""
        peaks = [
            (peak, order) for order in ORDERS if order != self._order and (peak := self._peak(order, size))
        ]
        if peaks:
            return "With --order {1} the modified method holds at most {0:,}.".format(*min(peaks))
        return (
            "No other --order stays below that. A single value for --big-m makes fewer runs, and "
            "`exactdd convert` finds the answer alone."
        )

    def _peak(self, order: Order, limit: int) -> int | None:
        cuts = self._plan.in_order(order).cuts
        run = FastRun(Run(self._plan.cone, max_vertices=limit - 1), CutList(cuts))
        peak = len(run)
        try:
            for made in range(len(cuts)):
                progress("cuts", made, len(cuts), f"trying the order {order}")
                run.advance()
                peak = max(peak, len(run))
        except BlowUpError:
            return None
        return peak
