"""Values as HTML tables, which is how a notebook displays them."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import singledispatch
from html import escape
from itertools import islice
from typing import Any

from exactdd.arithmetic import approximate, number_text, row_text, vector_text
from exactdd.checking import CheckResult
from exactdd.crosschecking import CrosscheckReport
from exactdd.dd import CAP, AdjacencyLists, Run, Step
from exactdd.polyhedron import Polyhedron
from exactdd.polyhedron.polyhedron import questions
from exactdd.stress import StressResult
from exactdd.stress.result import family_table
from exactdd.vop import Solution

_MOST_ROWS = 20
_MOST_COLUMNS = 16
_MOST_SPARSE_COLUMNS = 100
_WIDEST_NUMBER = 16
_MEMBER = ("kind", "coordinates", "on facets")

Row = Sequence[object]


@singledispatch
def table(value: object) -> str:
    raise TypeError(f"{type(value).__name__} has no table")


@table.register
def _polyhedron_html(polyhedron: Polyhedron) -> str:
    """Both minimal descriptions if they are known or cheap, and otherwise the rows as given."""
    asked, dim = questions(polyhedron), polyhedron.ambient_dim
    if not asked.converts_cheaply:
        if asked.is_lifted or asked.statement or (asked.form.is_sparse and dim > _MOST_SPARSE_COLUMNS):
            return _heading(repr(polyhedron).strip("<>"))  # its rows are not at hand, and may be far too many
        title = _heading(f"A polyhedron in R^{dim}, as given; it is not converted yet")
        given = vars(polyhedron.given)
        if asked.are_generators:
            return title + _generators(dim, given["vertices"], given["rays"], given["lines"], "point")
        sides, equations = zip(given["A"], given["b"]), zip(given["A_eq"], given["b_eq"])
        return title + _constraints(dim, list(sides), list(equations))
    if polyhedron.is_empty:
        return _heading(f"The empty set in R^{dim}")
    kind = "A bounded" if polyhedron.is_bounded else "An unbounded"
    return _heading(f"{kind} polyhedron of dimension {polyhedron.dim} in R^{dim}") + _minimal(polyhedron)


@table.register
def _solution_html(result: Solution) -> str:
    if not result.is_complete or result.status in ("infeasible", "totally-unbounded"):
        return _heading(str(result))
    return _heading(str(result).partition("\n")[0]) + _minimal(result.outer)


@table.register
def _check_html(result: CheckResult) -> str:
    rows = [
        (f.kind, f.of, "" if f.index is None else f.index + 1, _point(f.where or ()), _measure(f.size))
        for f in result.findings
    ]
    header = ("finding", "of", "listed as", "entry", "size")
    return _heading(result.verdict) + _table(header, rows, sum(result.counts.values())) + _details(result)


@table.register
def _crosscheck_html(report: CrosscheckReport) -> str:
    rows = [
        (
            run.method,
            _measure(run.big_m),
            run.arithmetic,
            "agrees" if run.agrees else str(run.cause).upper(),
            "" if run.first_divergence is None else run.first_divergence.cut,
            _measure(run.max_error),
        )
        for run in report.runs
    ]
    header = ("method", "M", "arithmetic", "result", "parts at cut", "largest error")
    title = f"{len(rows) - len(report.failures)} of {len(rows)} runs agree with the exact answer"
    alarm = "" if report.ok else ". THE EXACT WITNESSES DISAGREE"
    return _heading(title + alarm) + _table(header, rows, len(rows), len(rows)) + _details(report)


@table.register
def _stress_html(result: StressResult) -> str:
    header, *rows = family_table(result)
    table = _table(header, rows, len(rows))
    return _heading(str(result).partition("\n")[0]) + table + _details(result)


@table.register
def _step_html(step: Step) -> str:
    before, after = step.before, step.after
    old = [
        (*_member(before, v), step.slacks[v], group)
        for group, members in (("V⁻", step.minus), ("V⁰", step.zero), ("V⁺", step.plus))
        for v in members
    ]
    new = [
        (*_member(after, v), f"{inside} to {outside}")
        for (inside, outside), v in step.edges.items()
        if v in after.facets_of  # in floats, a new vertex may fall on one that is cut off
    ]
    cut = row_text(step.a, "≥", step.b, most=_MOST_COLUMNS)
    return (
        _heading(f"The cut {cut}, which is facet {step.facet}")
        + _table(("before", *_MEMBER, "slack", "in"), old, len(old))
        + _table(("new", *_MEMBER, "on the edge"), new, len(new))
    )


@table.register
def _run_html(run: Run) -> str:
    lists = run.lists
    method = "modified method" if run.big_m is None else f"standard method with M = {_text(run.big_m)}"
    title = f"The {method}, in {run.numerics.arithmetic.name}" + (
        ": the set is empty" if run.is_empty else ""
    )
    members = (_member(lists, v) for v in sorted(lists.facets_of))
    facets = [(f, _numbers(on)) for f, on in sorted(lists.members_of.items())]
    return (
        _heading(title)
        + _table(("number", *_MEMBER), members, len(lists.facets_of))
        + _table(("facet", "holds"), facets, len(facets))
    )


def _member(lists: AdjacencyLists, v: int) -> Row:
    kind = "direction" if v in lists.directions else "artificial" if CAP in lists.facets_of[v] else "vertex"
    return v, kind, _point(lists.coordinates(v)), _numbers(lists.facets_of[v])


def _numbers(numbers: Iterable[int]) -> str:
    return ", ".join(map(str, _narrowed(sorted(numbers))))


def _minimal(p: Polyhedron) -> str:
    generators = _generators(p.ambient_dim, p.vertices, p.rays, p.lines, "point" if p.lines else "vertex")
    return generators + _constraints(p.ambient_dim, p.facets, p.equations)


def _generators(
    dim: int, points: Sequence[Row], rays: Sequence[Row], lines: Sequence[Row], point_name: str
) -> str:
    header = ("", *_narrowed([f"x{j}" for j in range(1, dim + 1)]))
    parts = ((point_name, points), ("ray", rays), ("line", lines))
    return "".join(_table(header, ((name, *_narrowed(r)) for r in rows), len(rows)) for name, rows in parts)


def _constraints(dim: int, sides: Sequence[Any], equations: Sequence[Any]) -> str:
    header = (*_narrowed([f"a{j}" for j in range(1, dim + 1)]), "", "b")
    return "".join(
        _table(header, ((*_narrowed(a), sign, b) for a, b in rows), len(rows))
        for sign, rows in (("≤", sides), ("=", equations))
    )


def _table(header: Row, rows: Iterable[Row], count: int, most: int = _MOST_ROWS) -> str:
    body = [_cells("td", row) for row in islice(rows, most)]
    if not body:
        return ""
    if count > len(body):
        body.append(f'<tr><td colspan="{len(header)}">and {count - len(body):,} more</td></tr>')
    style = "display:inline-table;vertical-align:top;margin-right:2em"
    return (
        f'<table style="{style}"><thead>{_cells("th", header)}</thead><tbody>{"".join(body)}</tbody></table>'
    )


def _cells(tag: str, row: Row) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(_text(cell))}</{tag}>" for cell in row) + "</tr>"


def _heading(text: str) -> str:
    return f"<p><b>{escape(text)}</b></p>"


def _details(value: object) -> str:
    return f"<details><summary>The report</summary><pre>{escape(str(value))}</pre></details>"


def _narrowed(row: Row) -> Row:
    return row if len(row) <= _MOST_COLUMNS else [*row[:_MOST_COLUMNS], "…"]


def _point(point: Row) -> str:
    return vector_text(point, _text, _MOST_COLUMNS) if point else ""


def _measure(value: Fraction | None) -> str:
    return "" if value is None else approximate(value)


def _text(cell: object) -> str:
    if not isinstance(cell, Fraction):
        return str(cell)
    exact = number_text(cell)
    return exact if len(exact) <= _WIDEST_NUMBER else f"≈{approximate(cell, 7)}"
