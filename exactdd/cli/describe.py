import re
from collections.abc import Iterator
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
from exactdd.formats.source import Source
from exactdd.formats.tools.lrs_options import Reduction
from exactdd.polyhedron import Polyhedron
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

    The answers are exact. The text rounds long numbers to 12 digits, and --json gives them whole.

    \b
    Example:
      exactdd describe examples/cube.ine --volume --maximize 1,2,-1
    """
    keep_apart([file], {"-o": output})
    as_json = wants_json(as_json, output)
    with supervised(time_limit, max_memory, threads):
        listing = read_listing(Source.open(file), **reading)
        polyhedron = listing.polyhedron()
        objectives = {
            key: _objective(text, flag, polyhedron.ambient_dim, reading["numbers"])
            for key, flag, text in (("maximum", "--maximize", maximize), ("minimum", "--minimize", minimize))
            if text is not None
        }
        facts = _measures(polyhedron) if volume else {}  # first, since the rest can use its conversion
        facts = _basic_facts(polyhedron, listing.A is not None) | facts
        if redundant:
            facts["redundant"] = [row + 1 for row in Reduction().redundant_rows(listing)]
        facts |= {key: vars(_SENSES[key](polyhedron, c)) for key, c in objectives.items()}
    if as_json:
        emit_json(_exactly(facts), output)
    else:
        emit("\n".join(_lines(facts)), output)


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


def _lines(facts: Facts) -> Iterator[str]:
    if facts["empty"]:
        yield f"The empty set in R^{facts['ambient_dim']}."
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
