"""Making the runs, with the oracle looking on at the exact ones."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from fractions import Fraction
from typing import Any

from exactdd.arithmetic import Vector, approximate, dot, exact_vector, integer_vector
from exactdd.crosschecking.auditor import Auditor, Oracles
from exactdd.crosschecking.results import Disagreement, Misplacement, Points, RunResult, RunSettings
from exactdd.crosschecking.swell import far_more_than
from exactdd.dd import BlowUpError, EdgeTest, Plan
from exactdd.dd.fast_run import Change, CutList, FastRun
from exactdd.monitor import progress


@dataclass(frozen=True)
class HighVertex:
    """A vertex that is higher above the apex than any of an earlier cut."""

    cut: int
    vertex: Vector
    height: Fraction


class Runner:
    """Runs one plan under any settings. The exact runs go first, since they set the limit for the floats."""

    def __init__(self, plan: Plan, edge_test: EdgeTest) -> None:
        self.plan, self.edge_test = plan, edge_test
        self.disagreements: list[Disagreement] = []
        self.misplacements: list[Misplacement] = []
        self.placements = self.edges = 0  # that the oracle has checked
        self.records = [HighVertex(0, plan.cone.apex, Fraction(0))]
        self._most_members = len(plan.cone.directions) + 1
        self._cuts, self._oracles = CutList(plan.cuts), Oracles(plan)
        self._sorted: dict[frozenset[Any], Points] = {}
        self._upwards = integer_vector(plan.cone.cap_normal)

    def start(self, settings: RunSettings, max_vertices: int | None = None) -> FastRun:
        return FastRun(settings.start(self.plan, self.edge_test, max_vertices), self._cuts)

    def run(self, settings: RunSettings, watch: Callable[[FastRun], None] | None = None) -> RunResult:
        """The result without a verdict. `watch` sees the run after each cut."""
        limit = None if settings.is_exact else far_more_than(self._most_members)
        label = f"{settings.method} method in {settings.arithmetic}"
        label += "" if settings.big_m is None else f", M = {approximate(settings.big_m)}"
        made = tests = 0
        outcome: dict[str, Any]
        try:
            run = self.start(settings, limit)
            auditor = Auditor(self._oracles, settings, run) if settings.is_exact else None
            while made < len(self.plan.cuts):
                progress("cuts", made, len(self.plan.cuts), label)
                change = run.advance()
                made, tests = made + 1, tests + change.edge_tests
                if auditor and (fault := self._audit(settings, run, change, auditor)):
                    # The lists are unsound from here on, and may grow without end.
                    outcome = {"stopped": f"the oracle contradicts {fault}"}
                    break
                if watch:
                    watch(run)
            else:
                outcome = {"vertices": self._vertices(run) if auditor else run.vertices, "rays": run.rays}
        except BlowUpError as error:
            outcome = {"stopped": str(error)}
        return RunResult(**vars(settings_of(settings)), cuts_made=made, edge_tests=tests, **outcome)

    def _vertices(self, run: FastRun) -> Points:
        """Exact runs that end with the same integers share one list of fractions."""
        key = frozenset(run.real_vertices())
        if key not in self._sorted:
            self._sorted[key] = run.vertices
        return self._sorted[key]

    def _audit(self, settings: RunSettings, run: FastRun, change: Change, auditor: Auditor) -> str | None:
        """What the oracle contradicts in this cut, if anything."""
        self._most_members = max(self._most_members, len(run))
        if settings.big_m is None and settings.arithmetic == "fraction":
            self._keep_record(run, change)
        audit = auditor.audit(change)
        self.placements += audit.placements
        self.edges += audit.edges
        self.misplacements += audit.misplacements
        self.disagreements += audit.disagreements
        return (
            "its sides of the cut"
            if audit.misplacements
            else "the edge test"
            if audit.disagreements
            else None
        )

    def _keep_record(self, run: FastRun, change: Change) -> None:
        level = Fraction(dot(self._upwards, self.records[-1].vertex))
        higher = [
            exact_vector(run.coordinates(v))
            for v in change.new
            if (member := run.members[v])[0]
            and dot(self._upwards, member[1:]) * level.denominator > level.numerator * member[0]
        ]
        if higher:
            height, vertex = max((self.plan.cone.height(point), point) for point in higher)
            self.records.append(HighVertex(run.cuts_made, vertex, height))


def settings_of(run: RunSettings) -> RunSettings:
    """The settings alone, also of a result."""
    return RunSettings(**{field.name: getattr(run, field.name) for field in fields(RunSettings)})
