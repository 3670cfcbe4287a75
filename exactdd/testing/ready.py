"""The ready suite: one pytest test for each family."""

import inspect
import json
import os
import sys
import unittest
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from exactdd import closing_table
from exactdd.checking import DEFAULT_TOL, Criteria
from exactdd.errors import InputError, import_extra
from exactdd.formats.source import PathLike
from exactdd.stress.exchange import contract_for
from exactdd.stress.m_file import Declaration
from exactdd.stress.protocol import call
from exactdd.stress.reproduction import calling_options, pytest_case, save_labelled
from exactdd.stress.result import contract_hint
from exactdd.stress.run import check_count, check_timeout
from exactdd.stress.sandbox import Sandbox, search_path
from exactdd.stress.targets import DEFAULT_TIMEOUT, Command, is_matlab, load
from exactdd.tasks import Case
from exactdd.tasks.contract import Flag, Names, Rows, contract_of, stated
from exactdd.tasks.drawing import OWN_INPUTS, own_case, seeded_case
from exactdd.testing.family_run import Failure, FamilyRun, SuiteSettings
from exactdd.testing.spelling import path_lines, spelling_of

# In a class pytest takes the first parameter for `self`, so it is a fixture that is not needed.
_SIGNATURE = inspect.signature(lambda pytestconfig, family, request: None)


def suite(
    implementation: Callable[..., Any] | PathLike | Command, *, cases: int = 50, seed: int = 0,
    families: Names = None, tol: Any = DEFAULT_TOL, allow: str | Iterable[str] = (), scale: Any = None,
    eps: Any = None, side: str | None = None,
    task: str | None = None, unbounded: Flag = None, flat: Flag = None, empty: Flag = None,
    lines: Flag = None, well_conditioned: Flag = None, min_dim: int | None = None, max_dim: int | None = None,
    interior_point: Flag = None, rays: Flag = None, equations: Flag = None, points: Flag = None,
    rows: Rows = None, orthant: Flag = None, lists: Flag = None,
    inputs: Callable[[Any], Any] | None = None, shrink: bool = True, time_limit: float | None = None,
    save: PathLike | None = None, known: PathLike | None = None, timeout: float = DEFAULT_TIMEOUT,
) -> Callable[[str], None]:  # fmt: skip
    """A test that runs the function on `cases` seeded cases of each family. Give it a name `test_...`.

    The function is `vertices(A, b)`, `facets(points)`, `upper_image(C, A, b)` or that of another `task`. A
    `.m` file or a `Command` runs in another process, with `timeout` seconds a case. The gravest failure is
    shrunk, and its message holds the report and a test to paste.

    `inputs` draws your own cases: from a NumPy generator to the arguments of `Case.of`. `time_limit` is in
    seconds for each family. `save` is a folder for the failures, and `known` a folder of saved ones, whose
    kinds are expected. Other keywords are those of `supports`.

    >>> test_vertices = suite("qhull", cases=10, well_conditioned=True)
    """
    keywords = stated(locals())
    pytest = import_extra("pytest", "testing", "the ready suite")
    check_count("cases", cases)
    check_count("seed", seed, least=0)
    check_timeout(timeout)
    check_timeout(1 if time_limit is None else time_limit, "time_limit")
    if inputs is not None and not callable(inputs):
        raise InputError("inputs must be a function from a NumPy generator to the arguments of Case.of")
    target = os.fspath(implementation) if isinstance(implementation, os.PathLike) else implementation
    sandbox = None
    if isinstance(target, Command) or (isinstance(target, str) and is_matlab(target)):
        read = (
            partial(contract_for, target)
            if isinstance(target, Command)
            else Declaration.read(Path(target)).contract
        )
        contract, sandbox = read(keywords), Sandbox(target, timeout, search_path())
        ask = partial(sandbox.ask, contract=contract)
    else:
        function = load(target) if isinstance(target, str) else target
        contract = contract_of(function, **keywords)
        ask = partial(call, function, contract=contract)
    criteria = Criteria.of(tol, allow, scale, eps, side)
    drawn = contract.families(families) if inputs is None or families is not None else ()
    if drawn:
        contract.check_criteria(criteria)

    def draw(family: str, number: int) -> Case:
        if inputs is not None and family == OWN_INPUTS:
            return own_case(inputs, seed, number, contract)
        return seeded_case(seed, family, number, contract)

    folder = None if known is None else Path(known)
    settings = SuiteSettings(ask, sandbox is None, contract, criteria, draw, cases, folder, time_limit)
    options = calling_options(contract, keywords, criteria)
    options |= {"timeout": timeout} if sandbox and timeout != DEFAULT_TIMEOUT else {}
    names = (*drawn, *[OWN_INPUTS] * (inputs is not None))
    ready = _Suite(settings, names, seed, shrink, save, options, sandbox, sys._getframe(1).f_globals)

    def test(*positional: Any, family: str | None = None, request: Any = None, **_: Any) -> None:
        __tracebackhide__ = True
        last = positional[-1] if family is None else family
        for name in names if isinstance(last, unittest.TestCase) else [last]:  # which takes no parameters
            ready.check(name, request, test)

    vars(test).update(__signature__=_SIGNATURE, implementation=target)
    return pytest.mark.parametrize("family", names)(test)


@dataclass(frozen=True)
class _Suite:
    settings: SuiteSettings
    families: tuple[str, ...]
    seed: int
    shrinks: bool
    folder: PathLike | None
    options: dict[str, Any]
    sandbox: Sandbox | None
    caller: dict[str, Any]

    def check(self, family: str, request: Any, test: Any) -> None:
        __tracebackhide__ = True
        run = FamilyRun(self.settings, family)
        try:
            run.run()
            failures = run.failures[: 1 if self.folder is None else None]
            failures = list(map(run.shrunk, failures)) if self.shrinks else failures
        finally:
            self._release(request, is_last=family == self.families[-1])
        label = "test" if request is None else request.node.originalname
        saved = [self._save(failure, label, test, Path(self.folder)) for failure in failures if self.folder]
        if request is not None:
            if not request.config.pluginmanager.is_registered(closing_table):
                request.config.pluginmanager.register(closing_table)
            entry = json.dumps({"counts": run.counts, "notes": run.notes})
            request.node.user_properties.append((closing_table.PROPERTY, entry))
        if failures:
            raise self._error(failures[0], run, saved, test)
        if not run.counts["cases"]:
            raise AssertionError(f"nothing was tested: {run.notes[-1]}")
        if run.counts["declined"] == run.counts["cases"]:
            sys.modules["pytest"].skip(f"the implementation declined all {run.counts['cases']} cases")

    def _release(self, request: Any, is_last: bool) -> None:
        """The families share one process, since MATLAB is slow to start."""
        if self.sandbox is not None and (request is None or is_last):
            self.sandbox.close()
        elif self.sandbox is not None:
            request.config.add_cleanup(self.sandbox.close)

    def _test(self, failure: Failure, test: Any, first_lines: tuple[str, ...] = ()) -> str:
        expression, imports = spelling_of(test.implementation, self.caller, test)
        imports = (*first_lines, *imports) if imports else ()
        return pytest_case(failure.outcome.kind, expression, failure.case, self.options, imports)

    def _save(self, failure: Failure, label: str, test: Any, folder: Path) -> str:
        text = self._test(failure, test, path_lines(self.caller))
        return save_labelled(folder, label, failure.outcome.kind, failure.case, self.settings.contract, text)

    def _error(self, failure: Failure, run: FamilyRun, saved: list[str], test: Any) -> AssertionError:
        tally, counts = run.tally, run.counts
        lines = [failure.outcome.report, *contract_hint(failure.case), ""]
        if tally.failures:
            known = f" {counts['known']:,} more fail in a known way." * bool(counts["known"])
            lines.append(f"{tally.failures:,} of {counts['cases']:,} cases fail: {tally.in_words}.{known}")
        story = "Shrunk from" if failure.is_shrunk else "This is"
        lines += [
            *saved,
            f"{story} {failure.origin}, seed {self.seed}. As a test:\n",
            self._test(failure, test),
        ]
        error = AssertionError("\n".join(lines))
        error.case = failure.case  # type: ignore[attr-defined]
        return error
