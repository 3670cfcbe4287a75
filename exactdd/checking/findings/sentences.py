"""The phrases and sentences about a check, which the terminal and the page share."""

import math
from fractions import Fraction
from functools import partial

from exactdd.arithmetic import Vector, approximate, dot, row_text, short_text, vector_text
from exactdd.checking.findings.facts import CheckFacts
from exactdd.checking.values import (
    FAULTS,
    Combination,
    Finding,
    Nearby,
    NotFinite,
    Proof,
    Separation,
    Term,
    Witness,
)
from exactdd.polyhedron.polyhedron import questions

_MOST_TERMS = 5
_MOST_NUMBERS = 12
_MOST_IN_A_WITNESS = 100
_MOST_KEYS, _LONGEST_KEY = 20, 60
# A backward error up to the first is rounding, and one from the second on is a slip in logic.
_ROUNDING, _LOGIC = Fraction(1, 10**13), Fraction(1, 10**4)

_FEW_DIGITS = Fraction(1, 10**5)

_READINGS = {
    "typed": "the decimals that they print as",
    "binary": "the float64 values that they round to",
    "nearest": "the simplest fractions that round alike",
}


def headline(result: CheckFacts) -> str:
    if result.verdict == "exact":
        return "the same set, listed minimally." if has_lists(result) else "right, with no error at all."
    if result.verdict == "close":
        if result.eps is not None and result.max_error <= result.eps:
            kind = f"an {result.side} approximation " if result.side else ""
            whole = "of the exact set" if has_lists(result) else "of being efficient"
            return f"{kind}within eps = {approximate(result.eps)} {whole}, as promised."
        if result.eps is not None:
            return (
                f"within eps = {approximate(result.eps)} plus the tolerance {approximate(result.tol)}; "
                f"the largest error is {largest_error(result)}."
            )
        merged = result.counts.get("merged", 0)
        text = f"right within the tolerance {approximate(result.tol)}; "
        text += f"the largest error is {largest_error(result)}."
        return text + (f" It needs no entry of its own for {merged:,} of the exact ones." if merged else "")
    if result.verdict == "ill-posed":
        if result.nearby is not None and result.nearby.how == "blurred":
            return "the set is too small for its distance from the origin to tell whether the list is whole."
        if result.nearby is not None and result.nearby.how == "scale":
            return "the scale is in doubt. The answer is right only if the set's large numbers set the scale."
        if result.nearby is not None and result.nearby.how == "printed":
            return "right to the digits that it has, but those are too few for this set."
        return "wrong for the input as read, but right for a nearby input."
    if is_about_directions(result):
        lacks = not result.claim.rays and not result.claim.lines
        return "the vertices are right, but the rays are " + ("not listed." if lacks else "not.")
    worst = sentence(result.findings[0], result)
    is_right_set = result.verdict == "redundant" and has_lists(result)
    return f"the right set, but {worst}." if is_right_set else f"{worst}."


def largest_error(result: CheckFacts) -> str:
    least = result._notes.least_allowed
    allowed = f"at least {approximate(least)}" if least else approximate(result.allowed or 0)
    return f"{approximate(result.max_error)}, where {allowed} is allowed"


def allowance(result: CheckFacts) -> str | None:
    """What was allowed, where the headline does not say it."""
    if result.verdict in ("exact", "close"):
        return None
    if (worst := result._notes.worst) is not None and worst.size != result.max_error:
        return "The first finding is off by {}, where {} is allowed.".format(*map(approximate, worst))
    if result.max_error and (worst is not None or result.verdict == "redundant"):
        return f"The largest error is {largest_error(result)}."
    return (
        None if result.verdict == "redundant" else "An error of this kind has no size, and none is allowed."
    )


def is_about_directions(result: CheckFacts) -> bool:
    faults = {f.of for f in result.findings if f.kind in FAULTS or (f.of == "vertex" and f.kind != "merged")}
    return result.verdict == "wrong" and faults == {"ray"} and not result.unexamined and result.eps is None


def hints(result: CheckFacts) -> list[str]:
    """For the usual misunderstandings."""
    found = []
    if result._notes.fair_tol is not None:
        tol = approximate(result._notes.fair_tol)
        found.append(f"The answer has few digits, and about as many are right. For that, raise tol to {tol}.")
    elif _looks_rounded(result):
        found.append("These errors are small. If the answer has few digits, or is in float32, raise tol.")
    if result._notes.is_empty_by_reading:
        found.append(
            'The set is empty only as binary floats. To take its decimals as written, pass numbers="typed".'
        )
    lacks_ray = any((f.kind, f.of) == ("missing", "ray") for f in result.findings)
    if (is_about_directions(result) or (result.eps is not None and lacks_ray)) and not result.claim.rays:
        found.append("No ray is implied, not even an ordering cone's: list the rays too, as rays=.")
    return found


def _looks_rounded(result: CheckFacts) -> bool:
    """As many entries as there should be, and nothing found that six digits would not explain."""
    is_small = result.verdict == "wrong" and (result.backward_error or 1) <= _FEW_DIGITS
    if not is_small or result.eps is not None:
        return False
    if isinstance(result.findings[0].witness, Proof) or not has_lists(result):
        return result.findings[0].size is not None
    return listed_counts(result) == exact_counts(result)


def has_lists(result: CheckFacts) -> bool:
    return result.claim.vertices is not None or result.claim.A is not None


def overview(result: CheckFacts) -> str:
    """What was judged."""
    lists = [f"Listed: {listed_counts(result)}."] if has_lists(result) else []
    if lists and result.eps is None:
        lists.append(f"Exact: {exact_counts(result)}.")
    if lists and result.eps is None and result.method == "programs":
        side = "facets" if result.claim.A is None else "vertices"
        lists.append(f"The set's {side} are out of reach, so the list was judged by linear programs.")
    listed = {"solutions": result.claim.solutions, "nondominated": result.claim.nondominated}
    counts = {name: f" ({len(entries):,} listed)" for name, entries in listed.items() if entries is not None}
    answers = ", ".join(f"{name}{counts.get(name, '')} is {v}" for name, v in result.answers.items())
    return " ".join([*lists, f"Answers: {answers}."] if answers else lists)


def remarks(result: CheckFacts) -> list[str]:
    found = []
    if result.achieved_eps is not None:
        found.append(f"The least eps that would pass is {approximate(result.achieved_eps)}.")
    elif result.eps is not None:
        found.append("No eps would pass.")
    if result.not_judged:
        found.append(f"Not judged: {not_judged(result)}.")
    return found


def not_judged(result: CheckFacts) -> str:
    """A key is the user's text, so what a terminal would act on is escaped."""
    names = [repr(name)[1:-1][:_LONGEST_KEY] for name in result.not_judged[:_MOST_KEYS]]
    return ", ".join(names + ["..."] * (len(result.not_judged) > _MOST_KEYS))


def _is_moved(finding: Finding, result: CheckFacts) -> bool:
    """Whether eps has a say in the inclusion that the finding is about."""
    if not result.eps or finding.of == "point" or getattr(finding.witness, "is_direction", False):
        return False
    claim_sticks_out = (finding.kind == "outside") != (finding.of in ("facet", "equation"))
    return result.side != ("inner" if claim_sticks_out else "outer")


def blame(result: CheckFacts) -> str | None:
    """Whether the code or the input is at fault."""
    if result.verdict == "redundant" or (error := result.backward_error) is None:
        return None
    figure = f"(backward error {approximate(error)})"
    if result.nearby is not None and result.nearby.how in ("scale", "printed"):
        return None
    if result._notes.fair_tol is not None:
        return f"No rounding of the input explains it {figure}, but the answer's few digits may."
    if result.verdict == "ill-posed" and error <= _ROUNDING:
        return f"The input is too sensitive for floats: rounding it explains this answer {figure}."
    if result.verdict == "ill-posed":
        return f"The input is too sensitive: a change within the tolerance explains this answer {figure}."
    if error <= _ROUNDING:
        return f"Rounding explains this answer {figure}, but the tolerance does not allow for that."
    cause = "a fixed threshold, or to lost digits"
    if error >= _LOGIC:
        cause = "a slip in logic, or to a threshold that is large for this set"
    return f"This is a bug that no rounding of the input explains {figure}. It points to {cause}."


def nearby_text(nearby: Nearby) -> str:
    if nearby.how == "between":
        return "It lies between the answers to the input made a little tighter and a little looser."
    if nearby.how == "moved":
        return "It is right if the input is moved by no more than the tolerance."
    if nearby.how == "scale":
        return "A large number may stand for infinity, and a tiny one be noise. State the units with scale=."
    if nearby.how == "printed":
        return "Print more digits, or move the problem towards the origin, or state the sizes with scale=."
    if nearby.how == "blurred":
        return "Rounding alone could merge its vertices. Move the problem towards the origin and check again."
    if nearby.how in _READINGS:
        return f'It is right if the numbers are read as {_READINGS[nearby.how]}: numbers="{nearby.how}".'
    changes = sorted(nearby.changes, key=lambda change: -change[1])
    moves = [f"row {row + 1} by {approximate(move)}" for row, move in changes[:_MOST_TERMS]]
    more = f", and {len(changes) - len(moves):,} more by less" if len(changes) > len(moves) else ""
    return f"It is right if the problem's rows are relaxed: {', '.join(moves)}{more}."


def sentence(finding: Finding, result: CheckFacts) -> str:
    witness, is_row = finding.witness, finding.of in ("facet", "equation")
    if isinstance(witness, Proof):
        return witness.statement
    # What an approximation lacks is found by a program, and need not be extreme.
    exact = (
        {"vertex": "point", "facet": "row"}.get(finding.of, finding.of)
        if result.eps is not None
        else finding.of
    )
    name = f"the {exact}" if finding.index is None else f"listed {finding.of} {finding.index + 1}"
    if isinstance(witness, NotFinite):
        return f"{name} holds {witness.value} in column {witness.column + 1}"
    where, number = finding.where or (), partial(short_text, digits=digits_to_show(witness))
    sign = "=" if finding.of == "equation" else "<="
    shown = (
        row_text(where[:-1], sign, where[-1], number, _MOST_NUMBERS)
        if is_row
        else vector_text(where, number, _MOST_NUMBERS)
    )
    name += f" {shown}" if finding.index is None else f", {shown},"
    if isinstance(witness, Combination):
        # Where the claim is wrong, the row follows from the exact ones, and perhaps not from those listed.
        rows = "other" if result.verdict == "redundant" else "exact"
        return {
            "duplicate": f"{name} repeats another entry",
            "not-extreme": f"{name} follows from the {rows} rows"
            if is_row
            else f"{name} is not extreme{_depth(finding)}",
            "merged": f"{name} is not listed, but the listed entries make up for it",
        }[finding.kind]
    if finding.size is None:
        if finding.kind == "missing" and not is_row:
            return f"the claimed set is empty, but the exact one holds {_vector(witness.point)}"
        if not is_row or finding.kind == "missing":
            return f"the exact set is empty, but the claimed one holds {_vector(witness.point)}"
        return f"{name} holds nowhere"
    if result.exact.is_empty:
        return f"the exact set is empty, but the claimed one holds {_vector(witness.point)}"
    by = approximate(finding.size) + " more than eps" * _is_moved(finding, result)
    if not is_row and finding.kind == "outside":
        whole = "the values that are attained" if finding.of == "point" else "the set"
        return f"{name} {'points out of' if witness.is_direction else 'lies outside'} {whole} by {by}"
    if not is_row:
        return f"{name} is missing" + (
            "" if witness.is_direction else f": it sticks out of the claimed set by {by}"
        )
    if finding.kind == "outside":
        return f"{name} cuts " + ("a direction off the set" if witness.is_direction else f"{by} into the set")
    return f"{name} is missing: the claimed set passes it " + (
        "without bound" if witness.is_direction else f"by {by}"
    )


def evidence(finding: Finding, result: CheckFacts) -> str:
    witness, is_row = finding.witness, finding.of in ("facet", "equation")
    if isinstance(witness, Proof):
        return witness.reason
    if isinstance(witness, NotFinite):
        return "Every number of an answer must be finite."
    if isinstance(witness, Combination):
        terms = [_term(term, is_row) for term in (*witness.points, *witness.directions)]
        total = " + ".join(terms[:_MOST_TERMS] + ["..."] * (len(terms) > _MOST_TERMS)) or "zero"
        residual = f", up to {approximate(finding.size)}" if finding.size else ""
        return f"It is {total}{residual}."
    if not any(witness.a):
        return "The empty set has no point, so any point is a witness."
    number, excess = partial(short_text, digits=digits_to_show(witness)), approximate(witness.excess)
    row = row_text(witness.a, "<=", witness.b, number, _MOST_IN_A_WITNESS)
    subject = "the direction " if witness.is_direction else "the point "
    subject += vector_text(witness.point, number, _MOST_IN_A_WITNESS)
    moved = ", moved by eps," * _is_moved(finding, result)
    if witness.row is not None:
        return f"Row {witness.row + 1} of the problem is {row}, and {subject}{moved} breaks it by {excess}."
    holder, other = ("claimed", "exact") if (finding.kind == "missing") != is_row else ("exact", "claimed")
    if witness.is_direction and not is_row:
        level = row_text(witness.a, "<=", 0, number, _MOST_IN_A_WITNESS)
        return f"The {holder} set's directions have {level}, but {subject} gives {excess}."
    return f"The {holder} set has {row}, but {subject} of the {other} set{moved} breaks that by {excess}."


def digits_to_show(witness: Witness) -> int:
    """So many that the printed numbers still break the printed row, by the stated excess."""
    if not isinstance(witness, Separation) or not witness.excess:
        return 12
    terms = dot(list(map(abs, witness.a)), list(map(abs, witness.point))) + abs(witness.b)
    bits = math.ceil(terms / witness.excess).bit_length()
    return max(12, math.ceil(bits * math.log10(2)) + 5)


def _depth(finding: Finding) -> str:
    if finding.depth is None:
        return ""
    return f": it lies {approximate(finding.depth)} inside" if finding.depth else ": it lies on the boundary"


def _vector(vector: Vector) -> str:
    return vector_text(vector, most=_MOST_NUMBERS)


def _term(term: Term, is_row: bool) -> str:
    vector = (
        f"[{row_text(term.vector[:-1], '<=', term.vector[-1], most=_MOST_NUMBERS)}]"
        if is_row
        else _vector(term.vector)
    )
    return vector if term.weight == 1 else f"{short_text(term.weight)} * {vector}"


def listed_counts(result: CheckFacts) -> str:
    claim = result.claim
    return _counted(
        result, len(claim.vertices or ()), len(claim.rays), len(claim.lines), len(claim.b), len(claim.b_eq)
    )


def exact_counts(result: CheckFacts) -> str:
    # Only the listed side is read, which the questions find with no conversion.
    form = questions(result.exact)
    if form.is_empty:
        return "the empty set"
    generators, lines = ([], []) if result.claim.vertices is None else (form.generators, form.lines)
    vertices = sum(1 for generator in generators if generator[0])
    rows = (0, 0) if result.claim.A is None else (len(form.facets), len(form.equations))
    return _counted(result, vertices, len(generators) - vertices, len(lines), *rows)


def _counted(result: CheckFacts, *counts: int) -> str:
    names = ("vertex", "ray", "line", "facet", "equation")
    is_shown = [result.claim.vertices is not None] * 3 + [result.claim.A is not None] * 2
    parts = [
        f"{count:,} {name if count == 1 else 'vertices' if name == 'vertex' else name + 's'}"
        for name, count, shown in zip(names, counts, is_shown)
        if shown and (count or name in ("vertex", "facet"))
    ]
    return ", ".join(parts)
