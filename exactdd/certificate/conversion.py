"""The proof that two descriptions are of one set."""

from collections.abc import Sequence
from operator import attrgetter
from typing import Any

from exactdd.arithmetic import IntVector, integer_vector, number_text
from exactdd.certificate import checker
from exactdd.certificate.combinations import nonnegative_weights
from exactdd.certificate.cuts import Rehearsal
from exactdd.certificate.faces import Descent
from exactdd.engine import echelon_basis
from exactdd.errors import LimitError
from exactdd.formats.json_format import description_json
from exactdd.formats.listing import given_side
from exactdd.monitor import progress, pulse
from exactdd.polyhedron import Polyhedron, integer_form

Json = dict[str, Any]


def prove_conversion(polyhedron: Polyhedron) -> tuple[Json, Json, Json]:
    """The problem as given, the other side as the answer, and the proof."""
    form, is_h = integer_form(polyhedron), given_side(polyhedron) == "h"
    problem, answer = description_json(polyhedron), description_json(polyhedron, "v" if is_h else "h")
    given = checker.Side(problem, "problem", is_h)
    if form.is_empty:
        return problem, answer, _emptiness_proof(given) if is_h else _weights_json({})
    found = checker.Side(answer, "answer", not is_h)
    needed = [form.cone.rows[row] for row in form.needed_rows]
    if is_h:
        rows, generators = places(needed, given), places(form.generators, found)
    else:
        rows, generators = places(form.cone_facets, found), places(needed, given)
    flatness = _flatness_proof(given, found, len(form.equations if is_h else form.lines))
    return problem, answer, completeness_proof(polyhedron, given, rows, generators, flatness)


def places(vectors: Sequence[IntVector], side: checker.Side) -> list[int]:
    """Where the checker finds these vectors."""
    place = {tuple(vector): i for i, vector in enumerate(side.one_sided)}
    return [place[vector] for vector in vectors]


def completeness_proof(
    polyhedron: Polyhedron, given: checker.Side, rows: list[int], generators: list[int], flatness: Json
) -> Json:
    """`rows` and `generators` are the certificate's indices of the cone's facets and generators."""
    form = integer_form(polyhedron)
    row_bits, at_generator = [1 << row for row in rows], {}
    on_row = [bytearray(max(generators) // 8 + 1) for _ in rows]  # a long integer is copied for each bit set
    for generator, tight in zip(generators, form.incidence):
        pulse()
        at_generator[sum(map(row_bits.__getitem__, tight))] = generator
        byte, bit = generator // 8, 1 << generator % 8
        for place in tight:
            on_row[place][byte] |= bit
    rank = form.width - len(form.lines) - len(form.equations)
    facets = {int.from_bytes(points, "little"): row for points, row in zip(on_row, rows)}
    sides = Descent("generators", generators, facets, rank), Descent("inequalities", rows, at_generator, rank)
    proof = _first_to_finish([*sides, Rehearsal(given)])
    return proof if "cuts" in proof else flatness | proof


def _first_to_finish(attempts: list[Descent | Rehearsal]) -> Json:
    """Give all attempts the same effort."""
    while attempts:
        attempt = min(attempts, key=attrgetter("work"))
        if (step := next(attempt.steps, None)) is None:
            return attempt.proof
        progress(*step)
        if attempt.is_too_long:
            attempts.remove(attempt)
    raise LimitError("the set is too degenerate on both sides: every proof of it is too long to be checked")


def _flatness_proof(given: checker.Side, found: checker.Side, true_rank: int) -> Json:
    """Positive weights under which the one-sided entries that are tight everywhere cancel."""
    if len(echelon_basis(map(tuple, given.two_sided))) == true_rank:
        return _weights_json({})
    inner = [sum(column) for column in zip(*found.one_sided)]
    flat = [i for i, entry in enumerate(given.one_sided) if not checker.dot(entry, inner)]
    entries = [given.one_sided[i] for i in flat]
    more = nonnegative_weights(entries, given.two_sided, [-sum(column) for column in zip(*entries)])
    return _weights_json({i: 1 + weight for i, weight in zip(flat, more)})


def _emptiness_proof(given: checker.Side) -> Json:
    """Farkas's lemma: the rows add up to t <= 0."""
    *rows, at_infinity = given.one_sided
    weights = nonnegative_weights(rows, given.two_sided, [-x for x in at_infinity])
    return _weights_json({i: weight for i, weight in enumerate([*weights, 1]) if weight})


def _weights_json(weights: dict[int, Any]) -> Json:
    return {"flat": combination_json(weights)}


def combination_json(weights: dict[int, Any]) -> list[list[Any]]:
    """Only the ratios count, so the weights are written as integers."""
    return [list(weights), integers_json(integer_vector(list(weights.values())))]


def integers_json(vector: IntVector) -> list[str]:
    """A proof's numbers can be far longer than those of its problem and answer."""
    texts = [number_text(x) for x in vector]
    for text in texts:
        if len(text) > checker.MAX_DIGITS:
            checker.ratio(text, "proof")
    return texts
