"""What a crosscheck found."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice
from typing import Any, Literal

from exactdd.arithmetic import Vector
from exactdd.arithmetic.arithmetics import ARITHMETICS
from exactdd.dd import BlowUpError, EdgeTest, Formula, Plan, Run, Step, isedge
from exactdd.dd.plan import Order

Cause = Literal["small-m", "large-m", "rounding", "bug"]
Given = Literal["inequalities", "generators", "vlp"]
Points = tuple[tuple[Any, ...], ...]


@dataclass(frozen=True)
class RunSettings:
    """What makes one run differ from another. `big_m` is None for the modified method."""

    arithmetic: str
    big_m: Fraction | None
    formula: Formula
    zero_tol: Fraction
    tol: Fraction

    @property
    def method(self) -> Literal["standard", "modified"]:
        return "modified" if self.big_m is None else "standard"

    @property
    def is_exact(self) -> bool:
        return ARITHMETICS[self.arithmetic].is_exact

    def start(self, plan: Plan, edge_test: EdgeTest = isedge, max_vertices: int | None = None) -> Run:
        """A run with these settings, before its first cut."""
        return Run(
            plan.cone,
            self.big_m,
            arithmetic=self.arithmetic,
            zero_tol=self.zero_tol,
            formula=self.formula,
            edge_test=edge_test,
            max_vertices=max_vertices,
        )


@dataclass(frozen=True)
class Divergence:
    """Where a run first parts from the exact one. `cut` counts from 1, and 0 is the start.

    `exact` and `computed` are the vertex or ray as each run has it. What `size` measures depends on `kind`:

    - `wrong-side`: the exact slack, which the run took to be `computed_slack`.
    - `drifted`: the distance between the two, in the maximum norm.
    - `lost`: the distance to what the run has in its place.
    - `beyond-cap`: by how much the height of a lost vertex exceeds M.
    - `invented`: the distance to the nearest exact one.
    - `blow-up`: nothing; the run's `stopped` has the reason.
    """

    cut: int
    kind: Literal["wrong-side", "drifted", "lost", "beyond-cap", "invented", "blow-up"]
    of: Literal["vertex", "artificial vertex", "ray"] = "vertex"
    exact: Vector | None = None
    computed: tuple[Any, ...] | None = None
    size: Fraction | None = None
    computed_slack: float | None = None


@dataclass(frozen=True)
class RunResult(RunSettings):
    """One run and its verdict. Its rays have maximum norm 1.

    `lost` has the exact vertices that nothing listed matches, and `extra` the listed ones that match
    nothing; `merged` counts the lost ones that lie within the allowance of a listed one. `max_error` is the
    furthest that a vertex of either list is from its partner, or else from the nearest of the other list.
    `remedies` are other settings that were run and do agree. A run that was `stopped` lists nothing.
    """

    vertices: Points = field(default=(), repr=False)
    rays: Points = field(default=(), repr=False)
    agrees: bool = False
    cause: Cause | None = None
    first_divergence: Divergence | None = field(default=None, repr=False)
    max_error: Fraction | None = field(default=None, repr=False)
    lost: Points = field(default=(), repr=False)
    extra: Points = field(default=(), repr=False)
    lost_rays: Points = field(default=(), repr=False)
    extra_rays: Points = field(default=(), repr=False)
    merged: int = field(default=0, repr=False)
    cuts_made: int = field(default=0, repr=False)
    edge_tests: int = field(default=0, repr=False)
    stopped: str | None = None
    remedies: tuple[RunSettings, ...] = field(default=(), repr=False)


@dataclass(frozen=True)
class Disagreement:
    """An answer of the edge test that the oracle contradicts.

    Each of `pair` is `(1, *vertex)` or `(0, *direction)`. The rows tight on both have the rank `rank`, and
    those of an edge have `edge_rank`.
    """

    run: RunSettings
    cut: int
    pair: tuple[Vector, Vector]
    said_edge: bool
    rank: int
    edge_rank: int


@dataclass(frozen=True)
class Misplacement:
    """A vertex or direction that an exact run put on the wrong side of a cut, as the oracle finds.

    `member` is `(1, *vertex)` or `(0, *direction)`. A side is 1 for V⁺, 0 for V⁰ and -1 for V⁻.
    """

    run: RunSettings
    cut: int
    member: Vector
    said_side: int
    side: int


@dataclass(frozen=True, repr=False)
class CrosscheckFacts:
    """The exact answer, in the form that `Polyhedron` gives it, and how each run fared.

    M must exceed `min_big_m` for no final vertex to be lost, and `min_big_m_online` for none to be lost
    after any cut. `valid_big_m` exceeds both. `row_names[i]` names the row i of `plan`.

    Over all exact runs, the oracle checked `placements` sides of a vertex or direction against a cut, and
    found `edges` edges from V⁺ to V⁻, among `edge_tests` pairs. The paper's procedures would test every such
    pair. The runs do so only with an `edge_test` other than `isedge`.
    """

    vertices: tuple[Vector, ...]
    rays: tuple[Vector, ...]
    lines: tuple[Vector, ...]
    edge_tests: int
    oracle_disagreements: tuple[Disagreement, ...]
    engine_agrees: bool
    min_big_m: Fraction
    min_big_m_online: Fraction
    valid_big_m: Fraction
    runs: tuple[RunResult, ...]
    given: Given
    plan: Plan
    row_names: tuple[str, ...]
    edge_test: EdgeTest = isedge
    order: Order = "given"
    placements: int = 0
    edges: int = 0
    misplacements: tuple[Misplacement, ...] = ()

    @property
    def ok(self) -> bool:
        """Whether the exact runs with a valid M, the oracle and the engine agree. Floats do not count."""
        no_bug = all(run.cause != "bug" for run in self.runs)
        return no_bug and self.engine_agrees and not self.oracle_disagreements and not self.misplacements

    def __bool__(self) -> bool:
        return self.ok

    @property
    def failures(self) -> tuple[RunResult, ...]:
        return tuple(run for run in self.runs if not run.agrees)

    def exact_twin(self, run: RunResult) -> RunResult:
        """The run in `Fraction` with the same method and M. Until they part, both number members alike."""
        return next(r for r in self.runs if r.arithmetic == "fraction" and r.big_m == run.big_m)

    def replay(self, run: RunResult) -> Iterator[Step]:
        """Make a run's cuts again: a `dd.Step` for each, in the input's coordinates, as far as it got.

        `run.start(report.plan).lists` is the polyhedron before the first cut.
        """
        with suppress(BlowUpError):  # a run that could not start has no steps
            again = run.start(self.plan, self.edge_test)
            for cut in islice(self.plan.cuts, run.cuts_made):
                yield again.cut_ge(cut.a, cut.b)
