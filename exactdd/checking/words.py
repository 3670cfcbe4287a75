"""The phrases and sentences about a check, which the terminal and the page share."""

from fractions import Fraction

from exactdd.arithmetic import Vector, approximate, number_text
from exactdd.checking import CheckResult, Combination, Finding, Nearby, NotFinite, Term
from exactdd.polyhedron import integer_form

_MOST_TERMS = 5
_MOST_NUMBERS = 12

_READINGS = {
    "typed": "the decimals that they print as",
    "binary": "the float64 values that they round to",
    "nearest": "the simplest fractions that round alike",
}


def headline(result: CheckResult) -> str:
    if result.verdict == "exact":
        return "the same set, listed minimally."
    if result.verdict == "close":
        if result.eps is not None and result.max_error <= result.eps:
            return f"within eps = {approximate(result.eps)} of the exact set, as promised."
        if result.eps is not None:
            return (
                f"within eps = {approximate(result.eps)} plus the tolerance {approximate(result.tol)}; "
                f"the largest error is {approximate(result.max_error)}."
            )
        merged = result.counts.get("merged", 0)
        text = f"right within the tolerance {approximate(result.tol)}; "
        text += f"the largest error is {approximate(result.max_error)}."
        return text + (f" It needs no entry of its own for {merged:,} of the exact ones." if merged else "")
    if result.verdict == "ill-posed":
        if result.nearby is not None and result.nearby.how == "blurred":
            return "the set is too small for its distance from the origin to tell whether the list is whole."
        return "wrong for the input as read, but right for a nearby input."
    worst = sentence(result.findings[0], result)
    return f"the right set, but {worst}." if result.verdict == "redundant" else f"{worst}."


def nearby_text(nearby: Nearby) -> str:
    if nearby.how == "blurred":
        return "Rounding alone could merge its vertices. Move the problem towards the origin and check again."
    if nearby.how in _READINGS:
        return f"It is right if the problem's numbers are read as {_READINGS[nearby.how]} ('{nearby.how}')."
    changes = sorted(nearby.changes, key=lambda change: -change[1])
    moves = [f"row {row + 1} by {approximate(move)}" for row, move in changes[:_MOST_TERMS]]
    more = f", and {len(changes) - len(moves):,} more by less" if len(changes) > len(moves) else ""
    return f"It is right if the problem's rows are relaxed: {', '.join(moves)}{more}."


def sentence(finding: Finding, result: CheckResult) -> str:
    witness, is_row = finding.witness, finding.of in ("facet", "equation")
    name = f"the {finding.of}" if finding.index is None else f"listed {finding.of} {finding.index + 1}"
    if isinstance(witness, NotFinite):
        return f"{name} holds {witness.value} in column {witness.column + 1}"
    where = finding.where or ()
    sign = "=" if finding.of == "equation" else "<="
    shown = row_text(where[:-1], where[-1], sign) if is_row else vector_text(where)
    name += f" {shown}" if finding.index is None else f", {shown},"
    if isinstance(witness, Combination):
        # Where the claim is wrong, the row follows from the exact ones, and perhaps not from those listed.
        rows = "other" if result.verdict == "redundant" else "exact"
        return {
            "duplicate": f"{name} repeats another entry",
            "not-extreme": f"{name} follows from the {rows} rows" if is_row else f"{name} is not extreme",
            "merged": f"{name} is not listed, but within the tolerance of what is",
        }[finding.kind]
    if finding.size is None:
        if finding.kind == "missing" and not is_row:
            return f"the claimed set is empty, but the exact one holds {vector_text(witness.point)}"
        if not is_row or finding.kind == "missing":
            return f"the exact set is empty, but the claimed one holds {vector_text(witness.point)}"
        return f"{name} holds nowhere"
    if result.exact.is_empty:
        return f"the exact set is empty, but the claimed one holds {vector_text(witness.point)}"
    by = approximate(finding.size) + (" more than eps" if result.eps and not witness.is_direction else "")
    if not is_row and finding.kind == "outside":
        return f"{name} {'points out of' if witness.is_direction else 'lies outside'} the set by {by}"
    if not is_row:
        return f"{name} is missing" + (
            "" if witness.is_direction else f": it sticks out of the claimed set by {by}"
        )
    if finding.kind == "outside":
        return f"{name} cuts " + ("a direction off the set" if witness.is_direction else f"{by} into the set")
    return f"{name} is missing: the claimed set passes it " + (
        "without bound" if witness.is_direction else f"by {by}"
    )


def evidence(finding: Finding, result: CheckResult) -> str:
    witness, is_row = finding.witness, finding.of in ("facet", "equation")
    if isinstance(witness, NotFinite):
        return "Every number of an answer must be finite."
    if isinstance(witness, Combination):
        terms = [_term(term, is_row) for term in (*witness.points, *witness.directions)]
        total = " + ".join(terms[:_MOST_TERMS] + ["..."] * (len(terms) > _MOST_TERMS)) or "zero"
        residual = f", up to {approximate(finding.size)}" if finding.size else ""
        return f"It is {total}{residual}."
    if not any(witness.a):
        return "No point lies in the empty set."
    row, excess = row_text(witness.a, witness.b), approximate(witness.excess)
    subject = f"the {'direction' if witness.is_direction else 'point'} {vector_text(witness.point)}"
    subject += ", moved by eps," * bool(result.eps and not witness.is_direction)
    if witness.row is not None:
        return f"Row {witness.row + 1} of the problem is {row}, and {subject} breaks it by {excess}."
    holder, other = ("claimed", "exact") if (finding.kind == "missing") != is_row else ("exact", "claimed")
    if witness.is_direction and not is_row:
        return (
            f"The {holder} set's directions have {row_text(witness.a, Fraction(0))}; this one has {excess}."
        )
    return f"The {holder} set has {row}, but {subject} of the {other} set breaks that by {excess}."


def _term(term: Term, is_row: bool) -> str:
    vector = f"[{row_text(term.vector[:-1], term.vector[-1])}]" if is_row else vector_text(term.vector)
    return vector if term.weight == 1 else f"{_number(term.weight)} * {vector}"


def _number(value: Fraction) -> str:
    """Exact if that is short, and otherwise enough digits to tell floats apart at the usual tolerance."""
    is_short = abs(value.numerator) < 10**12 and value.denominator < 1000
    if is_short and (value.denominator == 1 or 100 % value.denominator):
        return number_text(value)
    return approximate(value, 12)


def vector_text(vector: Vector) -> str:
    return (
        "("
        + ", ".join([*map(_number, vector[:_MOST_NUMBERS]), *["..."] * (len(vector) > _MOST_NUMBERS)])
        + ")"
    )


def row_text(a: Vector, b: Fraction, sign: str = "<=") -> str:
    terms = [
        f"{'-' if x < 0 else '+'} {'' if abs(x) == 1 else _number(abs(x)) + ' '}x{j}"
        for j, x in enumerate(a, 1)
        if x
    ]
    text = " ".join(terms[:_MOST_NUMBERS] + ["..."] * (len(terms) > _MOST_NUMBERS)) or "+ 0"
    return f"{text[2:] if text[0] == '+' else '-' + text[2:]} {sign} {_number(b)}"


def listed_counts(result: CheckResult) -> str:
    claim = result.claim
    return _counted(
        result, len(claim.vertices or ()), len(claim.rays), len(claim.lines), len(claim.b), len(claim.b_eq)
    )


def exact_counts(result: CheckResult) -> str:
    form = integer_form(result.exact)
    if form.is_empty:
        return "the empty set"
    vertices = sum(1 for generator in form.generators if generator[0])
    rows = (0, 0) if result.claim.A is None else (len(form.facets), len(form.equations))
    return _counted(result, vertices, len(form.generators) - vertices, len(form.lines), *rows)


def _counted(result: CheckResult, *counts: int) -> str:
    names = ("vertex", "ray", "line", "facet", "equation")
    is_shown = [result.claim.vertices is not None] * 3 + [result.claim.A is not None] * 2
    parts = [
        f"{count:,} {name if count == 1 else 'vertices' if name == 'vertex' else name + 's'}"
        for name, count, shown in zip(names, counts, is_shown)
        if shown and (count or name in ("vertex", "facet"))
    ]
    return ", ".join(parts)
