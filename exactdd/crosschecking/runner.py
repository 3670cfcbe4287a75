"""Making the runs, with the oracle looking on at the exact ones."""

from dataclasses import dataclass, fields
from fractions import Fraction
from typing import Any

from exactdd.arithmetic import Vector, approximate, dot, exact_vector
from exactdd.crosschecking.results import Disagreement, RunResult, RunSettings
from exactdd.dd import AdjacencyLists, BlowUpError, EdgeTest, Plan, Step
from exactdd.monitor import progress
from exactdd.oracle import RankOracle

# A float run is stopped when it holds this many times the most that an exact run held, plus the margin.
_EXPLOSION_FACTOR, _EXPLOSION_MARGIN = 3, 100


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
        self.records = [HighVertex(0, plan.cone.apex, Fraction(0))]
        self._most_members = len(plan.cone.directions) + 1
        self._auditor = _Auditor(plan)

    def run(self, settings: RunSettings) -> RunResult:
        """The result without a verdict."""
        limit = None if settings.is_exact else _EXPLOSION_FACTOR * self._most_members + _EXPLOSION_MARGIN
        label = f"{settings.method} method in {settings.arithmetic}"
        label += "" if settings.big_m is None else f", M = {approximate(settings.big_m)}"
        made = tests = 0
        outcome: dict[str, Any]
        try:
            run = settings.start(self.plan, self.edge_test, limit)
            for cut in self.plan.cuts:
                progress("cuts", made, len(self.plan.cuts), label)
                step = run.cut_ge(cut.a, cut.b)
                made, tests = made + 1, tests + step.edge_tests
                if settings.is_exact and not self._passes_audit(settings, made, step):
                    # The lists are unsound from here on, and may grow without end.
                    outcome = {"stopped": "the oracle contradicts the edge test"}
                    break
            else:
                outcome = {"vertices": run.vertices, "rays": run.rays}
        except BlowUpError as error:
            outcome = {"stopped": str(error)}
        return RunResult(**vars(settings_of(settings)), cuts_made=made, edge_tests=tests, **outcome)

    def _passes_audit(self, settings: RunSettings, cut: int, step: Step) -> bool:
        self._most_members = max(self._most_members, len(step.after.facets_of))
        if settings.big_m is None and settings.arithmetic == "fraction":
            self._keep_record(cut, step)
        found = self._auditor.disagreements(settings, cut, step)
        self.disagreements += found
        return not found

    def _keep_record(self, cut: int, step: Step) -> None:
        new = [step.after.vertices[v] for v in step.new if v in step.after.vertices]
        if new:
            height, vertex = max((self.plan.cone.height(point), point) for point in new)
            if height > self.records[-1].height:
                self.records.append(HighVertex(cut, vertex, height))


def settings_of(run: RunSettings) -> RunSettings:
    """The settings alone, also of a result."""
    return RunSettings(**{field.name: getattr(run, field.name) for field in fields(RunSettings)})


class _Auditor:
    """Hands the oracle the rows and the coordinates of the exact runs, and never their lists."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._dim = plan, len(plan.cone.apex)
        self._uncapped = RankOracle(self._rows(None), self._dim)
        # Rows that meet in a point have the rank of their normals, so these ranks serve for every M.
        self._normals = RankOracle([(0, *row[1:]) for row in self._rows(Fraction(1))], self._dim)
        self._run: RunSettings | None = None
        self._oracle = self._uncapped
        self._tight: dict[int, int] = {}  # by member, for the current run

    def disagreements(self, settings: RunSettings, cut: int, step: Step) -> list[Disagreement]:
        if not step.edge_tests:
            return []
        is_capped = settings.big_m is not None
        if settings != self._run:
            self._run, self._tight = settings, {}
            self._oracle = RankOracle(self._rows(settings.big_m), self._dim) if is_capped else self._uncapped
        P, cone = step.before, self._plan.cone
        for v in step.plus + step.minus:
            if v not in self._tight:
                self._tight[v] = self._oracle.tight(_generator(P, v))
        so_far = RankOracle.first_rows(len(cone.normals + cone.within) + is_capped + cut - 1)
        plus, minus = ({v: self._tight[v] & so_far for v in side} for side in (step.plus, step.minus))
        ranks = self._normals if is_capped else self._uncapped
        return [
            Disagreement(
                settings,
                cut,
                (exact_vector(_generator(P, v_plus)), exact_vector(_generator(P, v_minus))),
                (v_plus, v_minus) in step.edges,
                ranks.rank(plus[v_plus] & minus[v_minus]),
                ranks.edge_rank,
            )
            for v_plus, v_minus in sorted(ranks.edges_between(plus, minus) ^ step.edges.keys())
        ]

    def _rows(self, big_m: Fraction | None) -> list[tuple[Any, ...]]:
        cone = self._plan.cone
        rows = [(-dot(n, cone.apex), *(-x for x in n)) for n in cone.normals + cone.within]
        if big_m is not None:
            rows.append((big_m + dot(cone.cap_normal, cone.apex), *cone.cap_normal))
        return rows + [(-cut.b, *(-x for x in cut.a)) for cut in self._plan.cuts]


def _generator(P: AdjacencyLists, member: int) -> tuple[Any, ...]:
    return (int(member in P.vertices), *P.coordinates(member))
