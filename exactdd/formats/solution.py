"""The result of a vector optimization run as JSON."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from exactdd.arithmetic import number_text
from exactdd.formats.json_format import description_json
from exactdd.monitor import pulse
from exactdd.vop import Solution
from exactdd.vop.result import outcome_of
from exactdd.vop.stored import names_json

JSON_VERSION = 1


def solution_json(result: Solution) -> dict[str, Any]:
    """A stopped run is listed as it stands, since converting it could take longer than the run did."""
    value: dict[str, Any] = {
        "format": "exactdd-solution",
        "version": JSON_VERSION,
        "status": result.status,
        "complete": result.is_complete,
        "exact": result.is_exact,
        "algorithm": result.algorithm,
        "method": result.method,
        "iterations": result.iterations,
        "scalar_problems": result.scalar_problems,
        "eps": number_text(result.eps),
        "error": None if result.error is None else number_text(result.error),
        "k": _texts(result.k),
    }
    if result.problem is not None:
        value |= names_json(result.problem)
    if outcome := outcome_of(result):
        value["outcome"] = outcome.to_json()
    if not result.is_complete:
        return {
            **value,
            "reason": result.stop_reason,
            **description_json(result.outer),
            "inner": description_json(result.inner),
            "solutions": [_texts(x) for _, x in result.points],
        }
    value |= description_json(result.outer, "both")
    if not result.is_exact:
        value["inner"] = description_json(result.inner, "v")
    if result.status == "infeasible":
        value["farkas"] = _texts(result.farkas)
    value["solutions"] = list(map(_texts, result.solutions))
    value["ray_solutions"] = list(map(_texts, result.ray_solutions))
    return value


def _texts(vector: Sequence[Fraction] | None) -> list[str] | None:
    pulse()
    return None if vector is None else [number_text(x) if x else "0" for x in vector]
