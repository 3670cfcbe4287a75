"""exactdd tells whether a floating-point polyhedral computation is right, and if not, where and why.

>>> import exactdd as xd
>>> triangle = xd.Polyhedron.from_inequalities([[-1, 0], [0, -1], [3, 1]], [0, 0, 1])
>>> [str(x) for x in triangle.vertices[-1]]
['1/3', '0']
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from exactdd.errors import ExactDDError, InputError, LimitError
from exactdd.monitor import limits
from exactdd.polyhedron import Ball, BoundingBox, Halfspace, Hyperplane, Optimum, Polyhedron
from exactdd.version import __version__ as __version__

if TYPE_CHECKING:
    from exactdd.certificate import Certificate, Verification, certify, verify
    from exactdd.checking import (
        CheckResult,
        EdgeTestResult,
        Finding,
        Nearby,
        OnlineResult,
        check,
        check_edge_test,
        check_online,
        check_trace,
    )
    from exactdd.crosschecking import CrosscheckReport, crosscheck
    from exactdd.formats import InputWarning, read, read_model, write
    from exactdd.report.plots import plot
    from exactdd.vop import Solution, Vlp, solve, solve_convex

__all__ = [
    "Ball",
    "BoundingBox",
    "Certificate",
    "CheckResult",
    "CrosscheckReport",
    "EdgeTestResult",
    "ExactDDError",
    "Finding",
    "Halfspace",
    "Hyperplane",
    "InputError",
    "InputWarning",
    "LimitError",
    "Nearby",
    "OnlineResult",
    "Optimum",
    "Polyhedron",
    "Solution",
    "Verification",
    "Vlp",
    "certify",
    "check",
    "check_edge_test",
    "check_online",
    "check_trace",
    "crosscheck",
    "limits",
    "plot",
    "read",
    "read_model",
    "solve",
    "solve_convex",
    "verify",
    "write",
]

# Loaded on first use, so that importing the package stays quick.
_LAZY_NAMES = {
    "certificate": ("Certificate", "Verification", "certify", "verify"),
    "checking": (
        "CheckResult",
        "EdgeTestResult",
        "Finding",
        "Nearby",
        "OnlineResult",
        "check",
        "check_edge_test",
        "check_online",
        "check_trace",
    ),
    "crosschecking": ("CrosscheckReport", "crosscheck"),
    "formats": ("InputWarning", "read", "read_model", "write"),
    "report.plots": ("plot",),
    "vop": ("Solution", "Vlp", "solve", "solve_convex"),
}
_LAZY_HOMES = {name: home for home, names in _LAZY_NAMES.items() for name in names}


def __getattr__(name: str) -> Any:
    if name not in _LAZY_HOMES:
        raise AttributeError(f"module 'exactdd' has no attribute {name!r}")
    return getattr(import_module(f"exactdd.{_LAZY_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
