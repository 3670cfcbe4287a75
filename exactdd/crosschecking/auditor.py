"""The oracle looking on at the exact runs. It is handed rows and coordinates, and never a run's lists."""

from fractions import Fraction
from typing import NamedTuple

from exactdd.arithmetic import Vector, dot, exact_vector
from exactdd.crosschecking.results import Disagreement, Misplacement, RunSettings
from exactdd.dd import Plan
from exactdd.dd.fast_run import Change, FastRun
from exactdd.oracle import EdgeFinder, RankOracle


class Oracles:
    """One for each M. They remember tight rows and ranks from run to run."""

    def __init__(self, plan: Plan) -> None:
        cone = self._cone = plan.cone
        rows = [(-dot(n, cone.apex), *(-x for x in n)) for n in cone.normals + cone.within]
        self._start_count = len(rows)
        rows += [(-cut.b, *(-x for x in cut.a)) for cut in plan.cuts]
        self._cap = 2 << len(rows)
        self._oracles: dict[Fraction | None, RankOracle] = {None: RankOracle(rows, len(cone.apex))}

    def at(self, big_m: Fraction | None) -> RankOracle:
        if big_m not in self._oracles:
            normal = self._cone.cap_normal
            cap = big_m + dot(normal, self._cone.apex), *normal
            self._oracles[big_m] = self._oracles[None].with_row(cap)
        return self._oracles[big_m]

    def row_of(self, cut: int) -> int:
        return self._start_count + cut

    def rows_before(self, cut: int) -> int:
        """With the cap, on which nothing is tight where there is none."""
        return RankOracle.first_rows(self.row_of(cut) - 1) | self._cap


class Audit(NamedTuple):
    """Of one cut: how many members were placed, how many edges it crosses, and the run's faults."""

    placements: int
    edges: int
    misplacements: list[Misplacement]
    disagreements: list[Disagreement]


class Auditor:
    """Follows one run from its start. It finds V⁺, V⁰ and V⁻ itself, and then the edges from V⁺ to V⁻."""

    def __init__(self, oracles: Oracles, settings: RunSettings, run: FastRun) -> None:
        self._oracles, self._settings, self._run = oracles, settings, run
        self._oracle = oracles.at(settings.big_m)
        self._finder = EdgeFinder(self._oracle)
        self._finder.add(run.members, oracles.row_of(1))

    def audit(self, change: Change) -> Audit:
        """Of the last cut. After a fault the run cannot be followed further."""
        run, finder = self._run, self._finder
        row = self._oracles.row_of(run.cuts_made)
        zero, minus = finder.sides(row)
        count = len(finder.tight)
        if misplaced := self._misplaced(_signs(change.zero, change.minus), _signs(zero, minus)):
            return Audit(count, 0, misplaced, [])
        rows = self._oracles.rows_before(run.cuts_made)
        edges = finder.edges_to(minus, zero, rows) if minus else set()
        disagreements = self._disagreements(change, edges, rows)
        is_empty = count == len(zero) + len(minus) and not any(run.members[v][0] for v in zero)
        finder.remove([*minus, *zero] if is_empty else minus)
        finder.add({v: run.members[v] for v in change.new}, row + 1)
        return Audit(count, len(edges), [], disagreements)

    def _misplaced(self, said: dict[int, int], true: dict[int, int]) -> list[Misplacement]:
        return [
            Misplacement(self._settings, self._run.cuts_made, self._member(v), said.get(v, 1), true.get(v, 1))
            for v in sorted({v for v, _ in said.items() ^ true.items()})
        ]

    def _disagreements(self, change: Change, edges: set[tuple[int, int]], rows: int) -> list[Disagreement]:
        """A pair that neither the run nor the oracle lists is a no from both."""
        finder, cut, found = self._finder, self._run.cuts_made, []
        for u, v in sorted(edges ^ change.edges.keys()):
            rank = self._oracle.rank(finder.tight[u] & finder.tight[v] & rows)
            verdict = (u, v) in change.edges, rank, self._oracle.edge_rank
            found.append(Disagreement(self._settings, cut, (self._member(u), self._member(v)), *verdict))
        return found

    def _member(self, v: int) -> Vector:
        return exact_vector([int(bool(self._run.members[v][0])), *self._run.coordinates(v)])


def _signs(zero: list[int], minus: list[int]) -> dict[int, int]:
    return dict.fromkeys(zero, 0) | dict.fromkeys(minus, -1)
