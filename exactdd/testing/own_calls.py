"""Judging a function on the calls that the user's own program makes."""

import functools
import inspect
import logging
import threading
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np

from exactdd.checking import DEFAULT_TOL, Criteria
from exactdd.errors import InputError
from exactdd.formats.source import PathLike
from exactdd.stress.judging import Judge, Outcome
from exactdd.stress.protocol import IS_UNDER_TEST, call, reply_from
from exactdd.stress.reproduction import calling_options, pytest_case, save_labelled
from exactdd.stress.run import DEFAULT_FOLDER, check_count, check_timeout
from exactdd.stress.targets import importable_name
from exactdd.tasks import Case, Contract, contract_of
from exactdd.tasks.contract import EQUATIONS, Flag, needs_of, own_parameters, stated
from exactdd.tasks.linprog_call import split_call
from exactdd.tasks.registry import LINPROG
from exactdd.tasks.task import parameters_of
from exactdd.testing.deadline import at_most
from exactdd.testing.spelling import literal_of

__tracebackhide__ = True

_VECTORS = ("b", "b2", "b_eq", "x", "c")
_log = logging.getLogger("exactdd.checked")


@dataclass
class CallCounts:
    """Of all `calls`, some were `judged`, of which some `failed`. Others were due, but `skipped`."""

    calls: int = 0
    judged: int = 0
    failed: int = 0
    skipped: int = 0

    def __str__(self) -> str:
        return (
            f"{self.calls:,} called, {self.judged:,} judged, {self.failed:,} failed, {self.skipped:,} skipped"
        )


def checked(
    function: Callable[..., Any] | None = None, *, task: str | None = None, points: Flag = None,
    tol: Any = DEFAULT_TOL, allow: str | Iterable[str] = (), scale: Any = None,
    on_failure: Literal["raise", "log"] = "raise", every: int = 1, time_limit: float = 10.0,
    shrink: bool = True, folder: PathLike | None = DEFAULT_FOLDER,
) -> Any:  # fmt: skip
    """The function, with each call judged and its result passed on. It is also a decorator.

    A failure raises `AssertionError`, or with `on_failure="log"` goes to the logger `exactdd.checked`.
    The first of each kind is shrunk, which calls the function again, and saved in `folder` with its test.
    One call in `every` is judged. It is skipped if that takes more than `time_limit` seconds, or if its
    arguments are not floats. The new function's `counts` says how many were.

    >>> @checked(task="volume", folder=None)
    ... def area(points):
    ...     (a, b), (c, d) = np.subtract(points[1:], points[0])
    ...     return float(abs(a * d - b * c) / 2)
    >>> area([[0, 0], [1, 0], [0, 3]])
    1.5
    >>> print(area.counts)
    1 called, 1 judged, 0 failed, 0 skipped
    """
    keywords, criteria = stated(locals()), Criteria.of(tol, allow, scale)
    check_count("every", every)
    check_timeout(time_limit, "time_limit")
    if on_failure not in ("raise", "log"):
        raise InputError(f"on_failure must be 'raise' or 'log', not {on_failure!r}")

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        place = None if folder is None else Path(folder)
        watch = _Watch(function, contract_of(function, **keywords), criteria, time_limit, shrink, place)

        @functools.wraps(function)
        def wrapper(*positional: Any, **named: Any) -> Any:
            if IS_UNDER_TEST.get() or (watch.count("calls") - 1) % every:
                return function(*positional, **named)
            value, failure = watch.run(wrapper, positional, named)
            if failure and on_failure == "raise":
                raise failure
            if failure:
                _log.error("%s: %s", watch.name, failure)
            return value

        wrapper.counts = watch.counts  # type: ignore[attr-defined]
        return wrapper

    return decorate if function is None else decorate(function)


class _Watch:
    def __init__(
        self, function: Callable[..., Any], contract: Contract, criteria: Criteria,
        time_limit: float, shrinks: bool, folder: Path | None,
    ) -> None:  # fmt: skip
        self._function, self._contract, self._criteria = function, contract, criteria
        self._time_limit, self._shrinks, self._folder = time_limit, shrinks, folder
        self.name: str = getattr(function, "__name__", type(function).__name__)
        self.counts, self._lock = CallCounts(), threading.Lock()
        self._saved: dict[str, str] = {}

    def count(self, name: str) -> int:
        with self._lock:
            setattr(self.counts, name, number := getattr(self.counts, name) + 1)
        return number

    def run(self, wrapper: Any, positional: Any, named: Any) -> tuple[Any, AssertionError | None]:
        """The function's result, and what is wrong with it."""
        case, outcome, reason = None, None, f"judging it takes more than {self._time_limit:g} s"
        try:
            with at_most(self._time_limit):
                case, cone, settings = self._read_call(positional, named)  # before the function can change it
        except (InputError, TypeError, KeyError) as error:
            reason = f"its arguments make no case: {error}"
        value = listed = self._function(*positional, **named)
        if isinstance(value, Iterator):
            value = iter(listed := list(value))
        if case is not None:
            contract = replace(self._contract, **needs_of(case))
            function = functools.partial(self._function, **settings)
            ask = functools.partial(call, function, contract=contract, seeded=False)
            judge = Judge(ask, contract, self._criteria)
            with at_most(self._time_limit):
                outcome = judge.outcome_of(case, reply_from(listed, case, cone))
        if case is None or outcome is None:
            if (skipped := self.count("skipped")).bit_count() == 1:  # ever more rarely
                _log.warning(
                    "%s: a call was not judged, since %s (%d skipped so far)", self.name, reason, skipped
                )
            return value, None
        self.count("judged")
        if not outcome.is_failure:
            return value, None
        self.count("failed")
        if outcome.kind not in self._saved:
            self._saved[outcome.kind] = self._example(wrapper, settings, judge, case, outcome)
        failure = AssertionError(f"{outcome.report}\n\n{self._saved[outcome.kind]}")
        failure.case = case  # type: ignore[attr-defined]
        return value, failure

    def _read_call(self, positional: Any, named: Any) -> tuple[Case, Any, dict[str, Any]]:
        """The case, the cone if the function was told it, and the arguments that are no part of either."""
        contract, parameters = self._contract, parameters_of(self._function)
        if contract.task == LINPROG:
            given, settings = split_call(self._function, positional, named)
            return Case.of(task=LINPROG, **given), None, settings
        own = [parameter.name for parameter in own_parameters(self._function)][: len(contract.by_position)]
        if len(own) < len(contract.by_position):  # the signature hides them
            given, settings = dict(zip(contract.by_position, positional)), dict(named)
        else:
            settings = dict(inspect.signature(self._function).bind(*positional, **named).arguments)
            for name in [n for n in settings if parameters[n].kind is inspect.Parameter.VAR_KEYWORD]:
                settings |= settings.pop(name)
            given = {
                name: settings.pop(mine, parameters[mine].default)
                for name, mine in zip(contract.by_position, own)
            }
        extras = {name: settings.pop(name, None) for name in ("interior_point", "rays", *EQUATIONS)}
        given |= {name: extras[name] for name in (["rays"] if contract.hulls[0] else EQUATIONS)}
        given = {name: _flat(part) if name in _VECTORS else part for name, part in given.items()}
        return Case.of(task=contract.task, **given), extras["rays"], settings

    def _example(
        self, wrapper: Any, settings: dict[str, Any], judge: Judge, case: Case, outcome: Outcome
    ) -> str:
        """Shrink the failure and save it. Says how that went."""
        contract, small = judge.contract, case
        with at_most(self._time_limit):
            for small, _ in judge.ever_smaller(case, outcome) if self._shrinks else ():  # noqa: B007
                pass
        text = f"The first failure of this kind{', shrunk' * (small is not case)}: {_short(small)}"
        if self._folder is None:
            return text
        options = calling_options(contract, (), self._criteria)
        test = _test(
            outcome.kind,
            importable_name(wrapper) or importable_name(self._function),
            settings,
            small,
            options,
        )
        contract = contract if contract.can_call_on(small) else _bare(contract)
        return f"{text}\n{save_labelled(self._folder, self.name, outcome.kind, small, contract, test)}"


def _test(kind: str, name: str | None, settings: dict[str, Any], case: Case, options: dict[str, Any]) -> str:
    """A function that cannot be imported is called `implementation`, for the reader to fill in."""
    home, _, attribute = (name or "").rpartition(":")
    spelling = "implementation" if name is None else f"load({name!r})" if home.endswith(".py") else attribute
    keywords = "".join(f", {key}={literal_of(value) or key}" for key, value in settings.items())
    test = pytest_case(
        kind,
        f"partial({spelling}{keywords})" if keywords else spelling,
        case,
        options,
    )
    imports = ["from functools import partial\n"] * bool(keywords)
    if name is not None:
        source = (
            ("exactdd.stress.targets", "load")
            if home.endswith(".py")
            else (home, attribute.partition(".")[0])
        )
        imports.append("from {} import {}\n".format(*source))
    return "".join([*imports, test])


def _flat(column: Any) -> Any:
    """Many libraries keep a vector as a column."""
    return np.asarray(column).ravel() if getattr(column, "ndim", 1) == 2 else column


def _bare(contract: Contract) -> Contract:
    return replace(contract, interior_point=False, rays=False)


def _short(case: Case) -> str:
    text = repr(case)
    return text if len(text) <= 2000 else f"{text[:2000]}..."
