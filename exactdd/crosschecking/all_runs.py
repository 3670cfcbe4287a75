"""Which runs a crosscheck makes, and the report of them."""

from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import Any

from exactdd import display
from exactdd.arithmetic import exact, exact_vector, integer_vector
from exactdd.arithmetic.arithmetics import ARITHMETICS
from exactdd.checking import DEFAULT_TOL, FLOAT32_TOL
from exactdd.checking.criteria import read_tolerance
from exactdd.crosschecking.as_text import crosscheck_text
from exactdd.crosschecking.causes import Experiments, exponent_above
from exactdd.crosschecking.comparison import Reference
from exactdd.crosschecking.divergence import first_divergence
from exactdd.crosschecking.inputs import subject_of
from exactdd.crosschecking.results import CrosscheckFacts, RunResult, RunSettings
from exactdd.crosschecking.runner import Runner
from exactdd.crosschecking.swell import SwellWatch
from exactdd.dd import EdgeTest, Formula, Numerics, Plan, isedge
from exactdd.dd.linear import Span, max_norm, unit
from exactdd.dd.plan import Order
from exactdd.dd.run import read_big_m
from exactdd.polyhedron import Polyhedron

DEFAULT_BIG_M = (10**4, 10**8, 10**12)


class CrosscheckReport(CrosscheckFacts):
    """What `crosscheck` returns. Print it for the report in words."""

    def to_html(self, title: str | None = None) -> str:
        """The page of `--html`: each run beside an exact one, cut by cut."""
        return display.page(self, title)

    def _repr_html_(self) -> str:
        return display.table(self)

    def __repr__(self) -> str:
        return f"<CrosscheckReport: {len(self.runs) - len(self.failures)} of {len(self.runs)} runs agree>"

    def __str__(self) -> str:
        return crosscheck_text(self)


def crosscheck(
    problem: Any,
    big_m: Any = DEFAULT_BIG_M,
    *,
    zero_tol: Any = None,
    formula: Formula = "lerp",
    tol: Any = None,
    eps: Any = None,
    edge_test: EdgeTest = isedge,
    order: Order = "given",
) -> CrosscheckReport:
    """Run both double description methods exactly and in floats, and explain each run that goes wrong.

    `problem` is a `Polyhedron`, a pair `(A, b)` for `A x <= b`, or a `Vlp`, whose cuts are those of
    Algorithm 1 up to the error `eps`. The standard method is run for each M of `big_m`, and for one that is
    known to be valid. `zero_tol` and `tol` replace the on-plane threshold and the allowance of both float
    types. `edge_test` replaces `dd.isedge`, to have the oracle judge a test of your own. `order` is
    that of the cuts: `given`, `reversed`, `lexmin` or `lexmax`.

    >>> report = crosscheck(([[-1, 0], [0, -1], [-3, -7]], [0, 0, -1]), big_m=["1/3", 1e12])
    >>> report.min_big_m, report.ok
    (Fraction(1, 3), True)
    >>> [(str(run.big_m), run.cause) for run in report.runs if run.arithmetic == "float64"]
    [('None', None), ('1/3', 'small-m'), ('1', None), ('1000000000000', 'large-m')]
    """
    asked_m = _read_big_m(big_m)
    modified = _modified_runs(zero_tol, formula, tol)
    subject = subject_of(problem, eps)
    plan, polyhedron = subject.plan.in_order(order), subject.polyhedron
    runner = Runner(plan, edge_test)

    by_engine = polyhedron.vertices, tuple(sorted(map(unit, polyhedron.rays)))
    # The modified method needs no M, so its exact run gives the answer and the bounds on M.
    first = runner.run(modified[0], SwellWatch(subject.plan, order, sum(map(len, by_engine))))
    vertices, rays = by_engine if first.stopped else (first.vertices, first.rays)
    reference = Reference(vertices, rays, polyhedron.ambient_dim)
    min_big_m = max(map(plan.cone.height, reference.vertices), default=Fraction(0))
    online = max(min_big_m, runner.records[-1].height)
    # If any M will do, take one that floats can still add to the apex.
    reach = online or Fraction(max(1, max_norm(plan.cone.apex)), 10)
    valid_big_m = Fraction(10) ** exponent_above(2 * reach)

    planned = [replace(run, big_m=m) for m in (None, *sorted({*asked_m, valid_big_m})) for run in modified]
    results = {run: reference.judged(first if run == modified[0] else runner.run(run)) for run in planned}
    edge_tests = sum(run.edge_tests for run in results.values() if run.is_exact)
    placements, edges = runner.placements, runner.edges  # before the experiments add to them

    @cache
    def agrees(run: RunSettings) -> bool:
        return results[run].agrees if run in results else reference.agrees(runner.run(run))

    experiments = Experiments(agrees, planned, min_big_m)

    def explained(run: RunResult) -> RunResult:
        if run.agrees:
            return run
        cause, remedies = experiments.explain(run)
        run = replace(run, cause=cause, remedies=remedies)
        return replace(run, first_divergence=first_divergence(run, runner, reference))

    runs = tuple(map(explained, results.values()))
    return CrosscheckReport(
        vertices=reference.vertices,
        rays=tuple(sorted(exact_vector(integer_vector(ray)) for ray in reference.rays)),
        lines=polyhedron.lines,
        edge_tests=edge_tests,
        oracle_disagreements=tuple(runner.disagreements),
        engine_agrees=(vertices, rays) == by_engine and _same_lines(plan, polyhedron),
        min_big_m=min_big_m,
        min_big_m_online=online,
        valid_big_m=valid_big_m,
        runs=runs,
        given=subject.given,
        plan=plan,
        row_names=subject.row_names,
        edge_test=edge_test,
        order=order,
        placements=placements,
        edges=edges,
        misplacements=tuple(runner.misplacements),
    )


def _read_big_m(values: Any) -> list[Fraction]:
    if values is None:
        values = DEFAULT_BIG_M
    if isinstance(values, str):
        values = values.split(",")
    is_one = not hasattr(values, "__iter__") or getattr(values, "ndim", None) == 0
    return [read_big_m(value) for value in ([values] if is_one else values)]


def _modified_runs(zero_tol: Any, formula: Formula, tol: Any) -> list[RunSettings]:
    """One for each arithmetic, `Fraction` first."""
    runs = []
    for name, arithmetic in ARITHMETICS.items():
        threshold = exact(arithmetic.default_zero_tol if zero_tol is None else zero_tol, "typed", "zero_tol")
        Numerics.of(name, threshold, formula)  # refuses bad settings before any work is done
        default_tol = FLOAT32_TOL if name == "float32" else DEFAULT_TOL
        tolerances = threshold, read_tolerance(default_tol if tol is None else tol)
        runs.append(
            RunSettings(name, None, formula, *((Fraction(0),) * 2 if arithmetic.is_exact else tolerances))
        )
    return runs


def _same_lines(plan: Plan, polyhedron: Polyhedron) -> bool:
    together = Span(polyhedron.ambient_dim, plan.lines + polyhedron.lines)
    return polyhedron.is_empty or together.rank == len(plan.lines) == len(polyhedron.lines)
