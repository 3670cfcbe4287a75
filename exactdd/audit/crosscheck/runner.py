"""Making the runs, with the oracle looking on at the exact ones."""

from dataclasses import dataclass, fields
from fractions import Fraction
from typing import Any

from exactdd.arithmetic import Vector, approximate, dot, exact_vector
from exactdd.audit.crosscheck.results import Disagreement, RunResult, Settings
from exactdd.dd import AdjacencyLists, BlowUpError, EdgeTest, Plan, Step
from exactdd.monitor import progress, pulse
from exactdd.oracle import RankOracle

# A float run is stopped when it holds this many times the most that an exact run held, plus the margin.
_EXPLOSION_FACTOR, _EXPLOSION_MARGIN = 3, 100


@dataclass(frozen=True)
class Record:
    """A vertex that is higher above the apex than any of an earlier cut."""

    cut: int
    vertex: Vector
    height: Fraction


class Runner:
    """Runs one plan under any settings. The exact runs go first, since they set the limit for the floats."""

    def __init__(self, plan: Plan, edge_test: EdgeTest) -> None:
        self.plan, self.edge_test = plan, edge_test
        self.disagreements: list[Disagreement] = []
        self.records = [Record(0, plan.cone.apex, Fraction(0))]
        self._most_members = len(plan.cone.directions) + 1
        self._auditor: _Auditor | None = None

    def run(self, settings: Settings) -> RunResult:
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

    def _passes_audit(self, settings: Settings, cut: int, step: Step) -> bool:
        self._most_members = max(self._most_members, len(step.after.facets_of))
        if settings.big_m is None and settings.arithmetic == "fraction":
            self._keep_record(cut, step)
        if self._auditor is None or self._auditor.big_m != settings.big_m:
            self._auditor = _Auditor(self.plan, settings.big_m)
        found = self._auditor.disagreements(settings, cut, step)
        self.disagreements += found
        return not found

    def _keep_record(self, cut: int, step: Step) -> None:
        new = [step.after.vertices[v] for v in step.new if v in step.after.vertices]
        if new:
            height, vertex = max((self.plan.cone.height(point), point) for point in new)
            if height > self.records[-1].height:
                self.records.append(Record(cut, vertex, height))


def settings_of(run: Settings) -> Settings:
    """The settings alone, also of a result."""
    return Settings(**{field.name: getattr(run, field.name) for field in fields(Settings)})


class _Auditor:
    """Hands the oracle the rows and the coordinates of the runs with one M, and never their lists."""

    def __init__(self, plan: Plan, big_m: Fraction | None) -> None:
        cone = plan.cone
        rows = [(-dot(n, cone.apex), *(-x for x in n)) for n in cone.normals + cone.within]
        if big_m is not None:
            rows.append((big_m + dot(cone.cap_normal, cone.apex), *cone.cap_normal))
        self.big_m, self._start_rows = big_m, len(rows)
        rows += [(-cut.b, *(-x for x in cut.a)) for cut in plan.cuts]
        self._oracle = RankOracle(rows, len(cone.apex))
        self._arithmetic = ""
        self._tight: dict[int, int] = {}  # by member, for the current run

    def disagreements(self, settings: Settings, cut: int, step: Step) -> list[Disagreement]:
        if settings.arithmetic != self._arithmetic:
            self._arithmetic, self._tight = settings.arithmetic, {}
        if not step.edge_tests:
            return []
        oracle, P, found = self._oracle, step.before, []
        for v in step.plus + step.minus:
            if v not in self._tight:
                self._tight[v] = oracle.tight(_generator(P, v))
        so_far = oracle.first_rows(self._start_rows + cut - 1)
        for v_minus in step.minus:
            pulse()
            rows_of_minus = self._tight[v_minus] & so_far
            for v_plus in step.plus:
                common, said_edge = self._tight[v_plus] & rows_of_minus, (v_plus, v_minus) in step.edges
                if oracle.spans_edge(common) != said_edge:
                    pair = exact_vector(_generator(P, v_plus)), exact_vector(_generator(P, v_minus))
                    found.append(
                        Disagreement(settings, cut, pair, said_edge, oracle.rank(common), oracle.edge_rank)
                    )
        return found


def _generator(P: AdjacencyLists, member: int) -> tuple[Any, ...]:
    return (int(member in P.vertices), *P.coordinates(member))
