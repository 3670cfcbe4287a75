import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any

import click

from exactdd.arithmetic import Reading, Vector, number_text, short_text, vector_text
from exactdd.cli.common import (
    emit,
    emit_json,
    input_options,
    json_option,
    keep_apart,
    limit_options,
    output_option,
    supervised,
    wants_json,
)
from exactdd.errors import InputError
from exactdd.formats import read_listing
from exactdd.formats.listing import Listing
from exactdd.formats.reading import is_program, model_of_source
from exactdd.formats.source import Source
from exactdd.formats.sparse import SystemRows
from exactdd.formats.tools.lrs_options import Reduction
from exactdd.polyhedron import LinearSystem, Polyhedron
from exactdd.polyhedron.answers import Conflict
from exactdd.polyhedron.halfspace import point_in_space
from exactdd.polyhedron.witnesses import is_cheap_to_convert

Facts = dict[str, Any]

_SENSES = {"maximum": Polyhedron.maximize, "minimum": Polyhedron.minimize}


@click.command("describe", short_help="Answer questions about a polyhedron without listing its vertices.")
@click.argument("file")
@click.option("--maximize", metavar="C", help="Also the greatest value of c.x, for a c such as 1,0,-1/2.")
@click.option("--minimize", metavar="C", help="Also the least value of c.x.")
@click.option("--redundant", is_flag=True, help="Also the rows, counted from 1, that can go together.")
@click.option("--volume", is_flag=True, help="Also the volume and the centroid, which need the vertices.")
@output_option
@json_option
@input_options
@limit_options
def command(
    file: str,
    maximize: str | None,
    minimize: str | None,
    redundant: bool,
    volume: bool,
    output: str | None,
    as_json: bool,
    time_limit: float | None,
    max_memory: float | None,
    threads: int | None,
    **reading: Any,
) -> None:
    """Say whether the polyhedron in FILE is empty or bounded, and give its dimension, box and largest ball.

    Of an empty set, name rows that contradict each other.

    The answers are exact. The text rounds long numbers to 12 digits, and --json gives them whole.

    \b
    Example:
      exactdd describe examples/cube.ine --volume --maximize 1,2,-1
    """
    keep_apart([file], {"-o": output})
    as_json = wants_json(as_json, output)
    with supervised(time_limit, max_memory, threads):
        listing = read_listing(source := Source.open(file), **reading)
        polyhedron = listing.polyhedron()
        objectives = {
            key: _objective(text, flag, polyhedron.ambient_dim, reading["numbers"])
            for key, flag, text in (("maximum", "--maximize", maximize), ("minimum", "--minimize", minimize))
            if text is not None
        }
        facts = _measures(polyhedron) if volume else {}  # first, since the rest can use its conversion
        facts = _basic_facts(polyhedron, listing.A is not None) | facts
        if polyhedron.conflict:
            facts |= _conflict(polyhedron.conflict, listing, source, reading)
        if redundant:
            facts["redundant"] = [row + 1 for row in Reduction().redundant_rows(listing)]
        facts |= {key: vars(_SENSES[key](polyhedron, c)) for key, c in objectives.items()}
    if as_json:
        emit_json(_exactly(facts), output)
    else:
        emit("\n".join(_lines(facts, len(listing.b) + len(listing.b_eq))), output)


def _objective(text: str, flag: str, dim: int, numbers: Reading | None) -> Vector:
    return point_in_space(re.findall(r"[^\s,;\[\]()]+", text), dim, flag, numbers)


def _basic_facts(polyhedron: Polyhedron, has_rows: bool) -> Facts:
    facts: Facts = {
        "ambient_dim": polyhedron.ambient_dim,
        "empty": polyhedron.is_empty,
        "dim": polyhedron.dim,
        "bounded": polyhedron.is_bounded,
        "bounding_box": None if polyhedron.is_empty else polyhedron.bounding_box._asdict(),
    }
    if has_rows or is_cheap_to_convert(polyhedron):  # the ball needs inequalities
        try:
            facts["chebyshev_ball"] = polyhedron.chebyshev_ball._asdict()
        except InputError:  # the set is empty, or holds balls of any size
            facts["chebyshev_ball"] = None
    return facts


def _conflict(conflict: Conflict, listing: Listing, source: Source, reading: dict[str, Any]) -> Facts:
    count = len(listing.b)
    places = [*conflict.rows, *(count + i for i in conflict.equations)]
    file_rows = listing.file_rows or range(count + len(listing.b_eq))
    facts: Facts = {"conflict": sorted(file_rows[place] + 1 for place in places)}
    if isinstance(listing.A, SystemRows) and is_program(source, reading["format"]):
        with warnings.catch_warnings(), suppress(InputError):  # only its objective can be at fault now
            warnings.simplefilter("ignore")  # those about the set have been given
            model = model_of_source(source, numbers=reading["numbers"], format=reading["format"])
            names = [*(model.variable_names or ()), *(model.row_names or ())]
            facts["conflict_names"] = _named(listing.A.system, places, names)
    return facts


def _named(system: LinearSystem, places: list[int], names: list[str]) -> tuple[Facts, ...]:
    """The rows in the order of the file, and then the bounds. The names of the variables come first."""
    inequalities, equations = system.sources()
    sides = [(k, sign, "<=" if sign > 0 else ">=") for k, sign in inequalities]
    sides += [(k, sign, "=") for k, sign in equations]
    return tuple(
        {
            "row" if k >= system.width else "variable": names[k],
            "relation": relation,
            "bound": Fraction(sign * system.constraint((k, sign))[0]),
        }
        for k, sign, relation in sorted((sides[i] for i in places), key=lambda s: (s[0] < system.width, s))
    )


def _measures(polyhedron: Polyhedron) -> Facts:
    is_finite = polyhedron.is_bounded or polyhedron.dim < polyhedron.ambient_dim
    return {
        "volume": polyhedron.volume if is_finite else None,
        "centroid": polyhedron.centroid if polyhedron.is_bounded and not polyhedron.is_empty else None,
    }


def _exactly(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _exactly(entry) for key, entry in value.items()}
    if isinstance(value, tuple):
        return list(map(_exactly, value))
    return number_text(value) if isinstance(value, Fraction) else value


def _lines(facts: Facts, row_count: int) -> Iterator[str]:
    if facts["empty"]:
        yield f"The empty set in R^{facts['ambient_dim']}."
        if "conflict_names" in facts:
            yield "These contradict each other, and none can be spared:"
            for side in facts["conflict_names"]:
                kind = "row" if "row" in side else "variable"
                yield f"  {kind} {side[kind]} {side['relation']} {short_text(side['bound'])}"
        elif "conflict" in facts and row_count > 1:
            yield f"rows in conflict: {' '.join(map(str, facts['conflict']))}"
    else:
        kind = "A bounded" if facts["bounded"] else "An unbounded"
        yield f"{kind} polyhedron of dimension {facts['dim']} in R^{facts['ambient_dim']}."
        for name, end in (("low", "-inf"), ("high", "inf")):
            bounds = [end if x is None else short_text(x) for x in facts["bounding_box"][name]]
            yield f"{name}: {vector_text(bounds, str)}"
        if ball := facts.get("chebyshev_ball"):
            yield f"largest ball: radius {short_text(ball['radius'])} around {vector_text(ball['center'])}"
        elif "chebyshev_ball" in facts:
            yield "largest ball: none, since balls of any size fit"
    if "volume" in facts:
        yield f"volume: {'infinite' if facts['volume'] is None else short_text(facts['volume'])}"
    if facts.get("centroid"):
        yield f"centroid: {vector_text(facts['centroid'])}"
    if "redundant" in facts:
        yield f"redundant rows: {' '.join(map(str, facts['redundant'])) or 'none'}"
    for key in _SENSES:
        if key in facts:
            yield f"{key}: {_optimum_text(facts[key])}"


def _optimum_text(best: Facts) -> str:
    if best["status"] == "optimal":
        return f"{short_text(best['value'])} at {vector_text(best['point'])}"
    if best["status"] == "unbounded":
        return (
            f"none, since it is unbounded along {vector_text(best['ray'])} from {vector_text(best['point'])}"
        )
    return "none, since the set is empty"
