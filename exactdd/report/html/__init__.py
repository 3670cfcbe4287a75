"""The step-through page: one file of HTML that needs no network."""

from exactdd.report.html.check import check_page
from exactdd.report.html.crosscheck import crosscheck_page
from exactdd.report.html.solve import solve_page

__all__ = ["check_page", "crosscheck_page", "solve_page"]
