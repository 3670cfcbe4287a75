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
from exactdd.polyhedron import Halfspace, Hyperplane, Polyhedron
from exactdd.version import __version__ as __version__

if TYPE_CHECKING:
    from exactdd.certificate import certify, verify
    from exactdd.checking import check
    from exactdd.crosschecking import crosscheck
    from exactdd.formats import read, write
    from exactdd.report.plots import plot
    from exactdd.vop import Vlp, solve, solve_convex

__all__ = [
    "ExactDDError",
    "Halfspace",
    "Hyperplane",
    "InputError",
    "LimitError",
    "Polyhedron",
    "Vlp",
    "certify",
    "check",
    "crosscheck",
    "limits",
    "plot",
    "read",
    "solve",
    "solve_convex",
    "verify",
    "write",
]

# Loaded on first use, so that importing the package stays quick.
_LAZY_HOMES = {
    "Vlp": "vop",
    "certify": "certificate",
    "check": "checking",
    "crosscheck": "crosschecking",
    "plot": "report.plots",
    "read": "formats",
    "solve": "vop",
    "solve_convex": "vop",
    "verify": "certificate",
    "write": "formats",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY_HOMES:
        raise AttributeError(f"module 'exactdd' has no attribute {name!r}")
    return getattr(import_module(f"exactdd.{_LAZY_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
