"""The phrases and sentences about a crosscheck, which the terminal and the page share."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from exactdd.arithmetic import approximate, bound_text, exact, vector_text
from exactdd.crosschecking.results import CrosscheckFacts, Disagreement, Misplacement, RunResult, RunSettings
from exactdd.dd import isedge

_MOST_LISTED = 8

_ORIGINS = {
    "inequalities": "",
    "generators": "The input lists generators, so the runs use its facets, with normals of maximum norm 1. ",
    "vlp": "The input is a vector optimization problem, so the runs use the cuts of Algorithm 1. ",
}


def summary(report: CrosscheckFacts) -> list[tuple[str, str]]:
    answer = ", ".join(
        [counted(len(report.vertices), "vertex"), counted(len(report.rays), "ray")]
        + [counted(len(report.lines), "line")] * bool(report.lines)
    )
    engine = (
        "the engine agrees" if report.engine_agrees else "THE ENGINE DISAGREES, which is a bug in exactdd"
    )
    bounds = _bound(report.min_big_m), _bound(report.min_big_m_online)
    return [
        ("Exact", f"{answer if report.vertices else 'the empty set'}; {engine}"),
        ("Start", _ORIGINS[report.given] + start_text(report)),
        ("Checked", _checked(report)),
        ("Valid M", "above {} for the final vertices, above {} for those of every step".format(*bounds)),
    ]


def _checked(report: CrosscheckFacts) -> str:
    wrong = len(report.oracle_disagreements) + len(report.misplacements)
    oracle = f"THE RANK ORACLE CONTRADICTS {wrong:,}" if wrong else "the rank oracle contradicts none"
    asked = (
        "" if report.edge_test is isedge else f", from {counted(report.edge_tests, 'call')} of the edge test"
    )
    return (
        f"{counted(report.placements, 'side')} of a cut and {counted(report.edges, 'edge')} across one "
        f"in the exact runs{asked}; {oracle}"
    )


def start_text(report: CrosscheckFacts) -> str:
    plan = report.plan
    names = [report.row_names[i] for i in plan.start_rows]
    rows = joined(names) if len(names) <= _MOST_LISTED else f"{len(names)} of the rows" if names else ""
    at = f"at {_shown(plan.cone.apex)}"
    if plan.is_upper_image:
        rows = f"the first {len(names)} rows" if len(names) > 1 else rows
        cone = f"The cone of {rows}, {at}, as in the paper"
    else:
        cone = f"The cone of {rows}, {at}, chosen as independent rows" if names else "The origin"
    across = ", orthogonal to the lines" if plan.lines else ""
    order = "" if report.order == "given" else f" in {report.order} order"
    return f"{cone}{across}; then {counted(len(plan.cuts), 'cut')}{order}."


def cell(run: RunResult) -> str:
    verdict = "agrees" if run.agrees else str(run.cause).upper()
    if run.stopped:
        return f"{verdict} (stopped)"
    return (
        verdict if run.is_exact or run.max_error is None else f"{verdict} ({approximate(run.max_error, 1)})"
    )


def parting(report: CrosscheckFacts, run: RunResult) -> str:
    at = run.first_divergence
    assert at is not None
    when = "At the start" if not at.cut else f"At cut {at.cut} ({row_name(report, at.cut)})"
    point = at.exact or at.computed
    what = f"the {at.of} {_shown(point)}" if point else f"a {at.of}"
    size = "" if at.size is None else approximate(at.size)
    if at.kind == "blow-up":
        return f"{when} the run breaks down."
    if at.kind == "beyond-cap":
        return f"{when} {what} is lost, because it lies {f'{size} beyond' if at.size else 'on'} the cap."
    if at.kind == "wrong-side" and run.is_exact:
        return f"{when} {what} is put on the wrong side of the plane."
    if at.kind == "wrong-side":
        slack = at.computed_slack or 0.0
        seen = _side(0 if abs(slack) <= run.zero_tol else slack)
        return (
            f"{when} {what} is put {seen} the plane, but lies {_side(at.size or 0)} it: "
            f"its slack is {size}, computed as {approximate(slack)}."
        )
    if at.kind == "drifted":
        return f"{when} {what} drifts by {size}, which is more than its allowance."
    other = "the run has in its place" if at.kind == "lost" else "the exact run has"
    return f"{when} {what} is {at.kind}" + (f", {size} from what {other}." if size else ".")


def _side(slack: Fraction | float) -> str:
    return "inside" if slack > 0 else "outside" if slack < 0 else "on"


def ending(run: RunResult) -> str:
    if run.stopped:
        return f"It was stopped after {counted(run.cuts_made, 'cut')}: {run.stopped}."
    if run.merged and run.merged == len(run.lost) and not (run.extra or run.lost_rays or run.extra_rays):
        return (
            f"It ends with {counted(len(run.vertices), 'vertex')} for {len(run.vertices) + run.merged:,}: "
            "the set is right within the allowance, but close vertices are merged."
        )
    parts = [
        f"{counted(len(listed), noun)} ({_tally(len(extra), len(lost))})"
        for listed, lost, extra, noun in (
            (run.vertices, run.lost, run.extra, "vertex"),
            (run.rays, run.lost_rays, run.extra_rays, "ray"),
        )
        if lost or extra
    ]
    return f"It ends with {joined(parts)}."


def _tally(wrong: int, missing: int) -> str:
    return ", ".join(f"{count:,} {word}" for count, word in ((wrong, "wrong"), (missing, "missing")) if count)


def advice(report: CrosscheckFacts, run: RunResult) -> str:
    if run.cause == "bug":
        return "An exact run must not fail here, so the fault lies in the edge test or in exactdd."
    changes = joined([_change(run, remedy) for remedy in run.remedies], "or")
    remedies = f"It would agree with {changes}." if changes else ""
    if run.cause == "small-m":
        return f"M must exceed {_bound(report.min_big_m)}. {remedies}".strip()
    if run.cause == "rounding" and run.big_m is not None:
        return f"No smaller valid M that was tried helps. {remedies}".strip()
    return remedies


def _change(run: RunSettings, remedy: RunSettings) -> str:
    if remedy.arithmetic != run.arithmetic:
        return "exact arithmetic" if remedy.is_exact else remedy.arithmetic
    if remedy.big_m != run.big_m:
        return "the modified method" if remedy.big_m is None else f"M = {m_text(remedy.big_m)}"
    if remedy.formula != run.formula:
        return f"--formula {remedy.formula}"
    return f"--zero-tol {approximate(remedy.zero_tol)}"


def objections(report: CrosscheckFacts) -> list[str]:
    """The first few things that the oracle contradicts."""
    faults: list[Misplacement | Disagreement] = [*report.misplacements, *report.oracle_disagreements]
    return [disagreement(report, wrong) for wrong in faults[:3]]


def disagreement(report: CrosscheckFacts, wrong: Misplacement | Disagreement) -> str:
    where = f"at cut {wrong.cut} ({row_name(report, wrong.cut)})"
    return f"{run_name(wrong.run)}, {wrong.run.arithmetic}: {where} {_fault(wrong)}"


def _member(member: Sequence[Any]) -> str:
    return f"the {'vertex' if member[0] else 'direction'} {_shown(member[1:])}"


def _fault(wrong: Misplacement | Disagreement) -> str:
    if isinstance(wrong, Misplacement):
        said, true = _side(wrong.said_side), _side(wrong.side)
        return f"{_member(wrong.member)} is put {said} the plane, but lies {true} it."
    first, second = map(_member, wrong.pair)
    return (
        f"the edge test finds {'an' if wrong.said_edge else 'no'} edge between {first} and {second}. "
        f"The rows tight on both have rank {wrong.rank}, and those of an edge have rank {wrong.edge_rank}."
    )


def run_name(run: RunSettings) -> str:
    return "Modified" if run.big_m is None else f"Standard, M = {m_text(run.big_m)}"


def row_name(report: CrosscheckFacts, cut: int) -> str:
    return report.row_names[report.plan.cuts[cut - 1].row]


def m_text(value: Fraction) -> str:
    """As people type it: 1e4 and 1000, but with ten digits where a few would not tell two apart."""
    is_round = exact(approximate(value, 4)) == value
    return approximate(value, 4 if is_round else 10).replace("e+0", "e").replace("e+", "e")


def _bound(value: Fraction) -> str:
    return bound_text(value, upwards=True)


def _shown(point: Sequence[Any]) -> str:
    return vector_text(point, lambda x: approximate(x, 4), _MOST_LISTED)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun if number == 1 else 'vertices' if noun == 'vertex' else noun + 's'}"


def joined(words: Sequence[str], last: str = "and") -> str:
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)
