"""The checker behind a Python interface, and the test that a certificate is about a given problem."""

import os
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from exactdd.certificate import checker
from exactdd.certificate.proving import Certificate
from exactdd.errors import InputError
from exactdd.formats import read
from exactdd.formats.array_problems import as_polyhedron, may_be_polyhedron
from exactdd.formats.source import PathLike
from exactdd.monitor import progress
from exactdd.polyhedron import Polyhedron, integer_form

if TYPE_CHECKING:
    from exactdd.vop import Vlp


@dataclass(frozen=True)
class Verification:
    """If `ok`, `message` says what has been proved, and otherwise which step fails."""

    ok: bool
    message: str

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        return f"{'proved' if self.ok else 'rejected'}: {self.message}"


def verify(
    certificate: Certificate | dict[str, Any] | PathLike,
    *,
    problem: "Polyhedron | Vlp | PathLike | None" = None,
) -> Verification:
    """Run the checker on a certificate, its JSON object or its file.

    With `problem`, the certificate must also be about that problem.

    >>> from exactdd import certify
    >>> print(verify(certify(Polyhedron.from_generators([[0], [1], [2]]))))
    proved: the answer is exactly the problem's set, listed minimally (facets: 2, equations: 0)
    """
    if isinstance(problem, str | os.PathLike):
        problem = read(problem)
    try:
        value = _as_json(certificate)
        statement = checker.check(value, progress)
    except checker.Rejected as error:
        return Verification(False, str(error))
    if problem is None:
        return Verification(True, statement)
    if difference := _difference(value["problem"], problem):
        return Verification(False, f"the certificate is about another problem: {difference}")
    return Verification(True, f"{statement}; the problem is the one given")


def _as_json(certificate: Any) -> Any:
    if isinstance(certificate, Certificate):
        return certificate.to_json()
    if isinstance(certificate, dict):
        return certificate
    if not isinstance(certificate, str | os.PathLike):
        raise InputError(f"expected a Certificate, a dict or a path, not {type(certificate).__name__}")
    # Not through `Source`: the checker must see the very bytes that it would see on its own.
    try:
        data = sys.stdin.buffer.read() if certificate == "-" else Path(certificate).read_bytes()
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{certificate}: cannot be read: {cause}") from None
    return checker.load(data)


def _difference(certified: dict[str, Any], problem: "Polyhedron | Vlp") -> str | None:
    if "C" not in certified and not isinstance(problem, Polyhedron) and may_be_polyhedron(problem):
        problem = as_polyhedron(problem)  # arrays named C, A and b can be read either way
    if isinstance(problem, Polyhedron):
        if "C" in certified:
            return "it is about a vector optimization problem, not a polyhedron"
        return _difference_of_rows(certified, problem)
    from exactdd.vop import Vlp, stored

    if not isinstance(problem, Vlp):
        raise InputError(f"problem: expected a Polyhedron, a Vlp or a path, not {type(problem).__name__}")
    if "C" not in certified:
        return "it is about a polyhedron, not a vector optimization problem"
    try:
        theirs, ours = (stored.to_json(p, with_names=False) for p in (stored.from_json(certified), problem))
    except InputError as error:  # the checker also takes cones that a `Vlp` refuses
        return str(error)
    differing = [key for key in ours | theirs if ours.get(key) != theirs.get(key) and key != "version"]
    return f"they differ in {'offset' if 'offset' in differing else differing[0]}" if differing else None


def _difference_of_rows(certified: dict[str, Any], problem: Polyhedron) -> str | None:
    """Order, repeats and positive scaling aside. Nothing is converted, so the engine needs no trust."""
    # The checker's own reading, so that what is compared is what was proved.
    is_h = any(key in certified for key in checker.H_KEYS)
    theirs, ours = checker.Side(certified, "problem", is_h), integer_form(problem)
    if certified["ambient_dim"] != problem.ambient_dim:
        return f"its dimension is {certified['ambient_dim']}, not {problem.ambient_dim}"
    if is_h == ours.given.are_generators:
        return "one is given by inequalities and the other by generators"
    kinds = ("inequalities", "equations") if is_h else ("points and rays", "lines")
    listed = theirs.one_sided[:-1] if is_h else theirs.one_sided, theirs.two_sided
    for kind, certified_rows, given_rows in zip(kinds, listed, (ours.one_sided, ours.two_sided)):
        left, right = set(map(tuple, certified_rows)), set(given_rows)
        if extra := len(left - right):
            return f"{extra} of its {kind} are not in the given problem"
        if missing := len(right - left):
            return f"it lacks {missing} of the given problem's {kind}"
    return None
