"""The oracle looking on at the exact runs. It is handed rows and coordinates, and never a run's lists."""

from fractions import Fraction

from exactdd.arithmetic import dot, exact_vector
from exactdd.crosschecking.results import Disagreement, RunSettings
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

    def rows_before(self, cut: int) -> int:
        """With the cap, on which nothing is tight where there is none."""
        return RankOracle.first_rows(self._start_count + cut - 1) | self._cap


class Auditor:
    """Follows one run from its start."""

    def __init__(self, oracles: Oracles, settings: RunSettings, run: FastRun) -> None:
        self._oracles, self._settings, self._run = oracles, settings, run
        self._oracle = oracles.at(settings.big_m)
        self._finder = EdgeFinder(self._oracle)
        self._finder.add(run.members)

    def disagreements(self, change: Change) -> list[Disagreement]:
        """Of the last cut. A pair that neither the run nor the oracle lists is a no from both."""
        run, finder, found = self._run, self._finder, []
        if change.edge_tests:
            rows = self._oracles.rows_before(run.cuts_made)
            for u, v in sorted(finder.edges_to(change.minus, change.zero, rows) ^ change.edges.keys()):
                first, second = (
                    exact_vector([int(bool(run.members[w][0])), *run.coordinates(w)]) for w in (u, v)
                )
                rank = self._oracle.rank(finder.tight[u] & finder.tight[v] & rows)
                verdict = (u, v) in change.edges, rank, self._oracle.edge_rank
                found.append(Disagreement(self._settings, run.cuts_made, (first, second), *verdict))
        finder.remove(change.minus)
        finder.add({v: run.members[v] for v in change.new})
        return found
