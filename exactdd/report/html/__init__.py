"""The step-through page: one file of HTML that needs no network."""

from collections.abc import Callable

from exactdd.checking import CheckResult
from exactdd.crosschecking import CrosscheckReport
from exactdd.report.html.check import check_page
from exactdd.report.html.crosscheck import crosscheck_page
from exactdd.report.html.solve import solve_page
from exactdd.vop import Solution

_PAGES: dict[type, Callable[..., str]] = {
    CheckResult: check_page,
    CrosscheckReport: crosscheck_page,
    Solution: solve_page,
}


def page(result: object, title: str | None) -> str:
    return _PAGES[type(result)](result, title)
