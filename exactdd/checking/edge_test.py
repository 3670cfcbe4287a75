"""Holding someone's edge test against the rank oracle."""

import traceback
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np

from exactdd.arithmetic import Vector, vector_text
from exactdd.errors import InputError, LimitError
from exactdd.monitor import progress
from exactdd.polyhedron import Polyhedron

_MOST_SHOWN = 3


@dataclass(frozen=True)
class EdgeMistake:
    """A pair of places in `vertices + rays`. They are adjacent when `rank` equals `edge_rank`.

    `rank` is that of the rows tight on both: `common_rows`, and any equations. `error` describes the
    exception, if the test raised one in place of an answer.
    """

    pair: tuple[int, int]
    generators: tuple[Vector, Vector]
    is_edge: bool
    common_rows: tuple[int, ...]
    rank: int
    edge_rank: int
    error: str | None = None


@dataclass(frozen=True)
class EdgeTestResult:
    ok: bool
    pairs_tested: int
    mistakes: tuple[EdgeMistake, ...]

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        if self.ok:
            count = self.pairs_tested
            if not count:
                return "The edge test was not called: the set has no pair to ask about."
            pairs = "the one pair" if count == 1 else f"all {count:,} pairs"
            return f"The edge test agrees with the oracle on {pairs}."
        lines = [f"The edge test is wrong on {len(self.mistakes):,} of {self.pairs_tested:,} pairs."]
        for mistake in self.mistakes[:_MOST_SHOWN]:
            first, second = map(vector_text, mistake.generators)
            rows = ", ".join(str(row + 1) for row in mistake.common_rows) or "none"
            slip = f"It {'misses the' if mistake.is_edge else 'invents an'} edge of {first} and {second}"
            lines.append(
                f"- Asked about {first} and {second}, {mistake.error}." if mistake.error else f"- {slip}."
            )
            lines.append(
                f"  Their common rows ({rows}) have rank {mistake.rank}; an edge has {mistake.edge_rank}."
            )
        return "\n".join(lines)


def check_edge_test(
    test: Callable[[int, int, tuple[frozenset[int], ...]], Any], polyhedron: Polyhedron
) -> EdgeTestResult:
    """Ask `test(i, j, tight)` about each vertex i and later vertex or ray j, and compare with the oracle.

    `tight[k]` holds the rows that entry k of `vertices + rays` lies on. The rows are those of `A` as
    given, redundant ones included, since those are what breaks weak tests; or else the facets.

    >>> square = Polyhedron.from_inequalities([[-1, 0], [0, -1], [1, 0], [0, 1]], [0, 0, 1, 1])
    >>> check_edge_test(lambda i, j, tight: len(tight[i] & tight[j]) >= 1, square).ok
    True
    """
    from exactdd.oracle import RankOracle

    if not callable(test):
        raise InputError(f"test: expected a function test(i, j, tight), not {type(test).__name__}")
    if not isinstance(polyhedron, Polyhedron):
        raise InputError(f"expected a Polyhedron, not {type(polyhedron).__name__}")
    given: Any = polyhedron.given
    if hasattr(given, "A"):
        rows, equations = list(zip(given.A, given.b)), list(zip(given.A_eq, given.b_eq))
    else:
        rows, equations = ([(r.a, r.b) for r in part] for part in (polyhedron.facets, polyhedron.equations))
    oracle = RankOracle([(b, *a) for a, b in rows + equations], polyhedron.ambient_dim)
    generators, vertex_count = polyhedron.vertices + polyhedron.rays, len(polyhedron.vertices)
    masks = [oracle.tight((int(k < vertex_count), *generator)) for k, generator in enumerate(generators)]
    tight = tuple(frozenset(r for r in range(len(rows)) if mask >> r + 1 & 1) for mask in masks)
    mistakes, count = [], 0
    for i, j in combinations(range(len(generators)), 2):
        if i >= vertex_count:
            break
        count += 1
        progress("pairs", count)
        is_edge = oracle.spans_edge(masks[i] & masks[j])
        try:
            answer, error = test(i, j, tight), None
        except LimitError:
            raise
        except (Exception, SystemExit) as raised:
            answer, error = not is_edge, described(raised, __file__)
        if isinstance(answer, tuple | list | str | Iterator) or np.size(answer) != 1:
            raise InputError(f"test({i}, {j}, tight): expected True or False, not {type(answer).__name__}")
        if bool(answer) != is_edge:
            common, rank = tuple(sorted(tight[i] & tight[j])), oracle.rank(masks[i] & masks[j])
            ends = generators[i], generators[j]
            mistakes.append(EdgeMistake((i, j), ends, is_edge, common, rank, oracle.edge_rank, error))
    return EdgeTestResult(not mistakes, count, tuple(mistakes))


def described(error: BaseException, caller: str) -> str:
    """With the place in the user's code, since the traceback is not kept. `caller` is our own file."""
    text = f"it raised {type(error).__name__}" + (f": {error}" if str(error) else "")
    last = traceback.extract_tb(error.__traceback__)[-1]
    return text if last.filename == caller else f"{text} ({Path(last.filename).name}, line {last.lineno})"
