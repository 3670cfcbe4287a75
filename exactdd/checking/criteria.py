"""What the user asks of an answer: the tolerance, the verdicts that pass, and the coordinates' sizes."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exactdd.arithmetic import Vector, exact, exact_vector
from exactdd.checking.rule.constants import DEFAULT_TOL
from exactdd.checking.values import Approach
from exactdd.errors import InputError

ALLOWABLE = ("redundant", "ill-posed")


@dataclass(frozen=True)
class Criteria:
    """`scale` has a size for each coordinate, or one for all. Without it, the exact set gives the sizes."""

    tol: Fraction
    allow: tuple[str, ...] = ()
    scale: Vector | None = None
    eps: Fraction | None = None  # asks only for an approximation
    side: Approach | None = None

    @classmethod
    def of(
        cls,
        tol: Any = DEFAULT_TOL,
        allow: str | Iterable[str] | None = (),
        scale: Any = None,
        eps: Any = None,
        side: Any = None,
    ) -> "Criteria":
        """From the keywords or flags as a user gives them."""
        return cls(read_tolerance(tol), read_allowed(allow), _read_scale(scale), _read_eps(eps, side), side)

    def passes(self, verdict: str) -> bool:
        return verdict in ("exact", "close", *self.allow)

    def sizes(self, dim: int) -> Vector | None:
        if self.scale is not None and len(self.scale) not in (1, dim):
            raise InputError(f"scale: has {len(self.scale)} entries, but the space has {dim} coordinates")
        return self.scale and self.scale * (dim // len(self.scale))


def read_tolerance(tol: Any) -> Fraction:
    """The decimal that was meant: 1e-8 is exactly 10^-8."""
    value = exact(tol, "typed", "tol")
    if not 0 <= value < 1:
        raise InputError("tol: must be at least 0 and below 1")
    return value


def _read_eps(eps: Any, side: Any) -> Fraction | None:
    """Without a side, 0 asks for the complete list."""
    if side not in (None, "outer", "inner"):
        raise InputError(f"side: takes 'outer' or 'inner', not {side!r}")
    if eps is None:
        if side:
            raise InputError("side: needs eps, the distance within which the approximation lies")
        return None
    if (value := exact(eps, where="eps")) < 0:
        raise InputError("eps: must not be negative")
    return value if value or side else None


def read_allowed(allow: str | Iterable[str] | None) -> tuple[str, ...]:
    """From `"redundant,ill-posed"`, or a list of such."""
    given = list(allow) if isinstance(allow, Iterable) and not isinstance(allow, str) else [allow or ""]
    names = tuple(name.strip() for text in given for name in str(text).split(",") if name.strip())
    for name in names:
        if name not in ALLOWABLE:
            raise InputError(f"allow: takes 'redundant' and 'ill-posed', not {name!r}")
    return names


def _read_scale(scale: Any) -> Vector | None:
    """From one number, a list, or `"1e6,3e-9"`."""
    if scale is None:
        return None
    if isinstance(scale, str):
        scale = scale.split(",")
    is_list = isinstance(scale, Iterable) and getattr(scale, "ndim", 1) > 0
    sizes = exact_vector(scale if is_list else [scale], "typed", "scale")
    if not sizes or min(sizes) <= 0:
        raise InputError("scale: needs a positive size for each coordinate, or one for all")
    return sizes
