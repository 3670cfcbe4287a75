"""A set just outside or just inside another, whose rows are floats.

`floats` scales each row to a normal of maximum norm 1, so that is the form which is rounded. A normal is
rounded first. A linear program then finds the level that is safe for it, and that is rounded the safe way.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from math import ceil, floor, log2
from numbers import Integral
from typing import Literal

from exactdd.arithmetic import IntVector, Vector, dot, integer_vector, vector_text
from exactdd.caching import cached_property
from exactdd.errors import InputError
from exactdd.monitor import progress
from exactdd.polyhedron.integer_form import IntegerForm, form_of_rows
from exactdd.polyhedron.optimum import bounding_box
from exactdd.polyhedron.questions import Questions, both_ways
from exactdd.polyhedron.spans import in_flint

Direction = Literal["outward", "inward"]

_FLOAT_BITS, _LEAST_EXPONENT, _BEYOND_FLOATS = 53, -1074, 2**1024


def rounded(asked: Questions, direction: Direction, digits: int | None) -> IntegerForm:
    if direction not in ("outward", "inward"):
        raise InputError(f"direction: must be 'outward' or 'inward', not {direction!r}")
    if digits is not None and (isinstance(digits, bool) or not isinstance(digits, Integral) or digits < 1):
        raise InputError(f"digits: must be a positive integer, not {digits!r}")
    bits = _FLOAT_BITS if digits is None or digits > 15 else 1 + ceil(digits * log2(10))
    if _fit([*asked.facets, *asked.equations], bits):
        return form_of_rows(asked.facets, asked.equations, asked.width)
    return _outward(asked, bits) if direction == "outward" else _inward(asked, bits)


def _outward(asked: Questions, bits: int) -> IntegerForm:
    """A flat set stays in its span if floats can say so. Otherwise it gains a little thickness."""
    fitting = [row for row in asked.equations if _fit([row], bits)]
    on_axes = [row for row in fitting if sum(map(bool, row[1:])) == 1]
    if len(on_axes) < len(fitting) == len(asked.equations):
        with suppress(InputError):
            flat = Questions(_around(asked, fitting, bits))
            if _fit(flat.facets, bits):
                return flat.form
    return _around(asked, on_axes, bits)


def _around(asked: Questions, kept: list[IntVector], bits: int) -> IntegerForm:
    """With these of the equations, and a slab for each other one."""
    box = list(zip(*bounding_box(asked)))
    sizes = [max((abs(x) for x in ends if x), default=0) for ends in box]
    slabs = both_ways([], [row for row in asked.equations if row not in kept])
    rounding = _RowRounding(asked, kept, bits)
    rows = rounding.rows(asked.facets, "outward")
    for row in slabs:
        thickness = Fraction(dot(sizes, [abs(x) for x in _unit(row)[1:]]) or 1, 2**bits)
        rows.append(rounding.row(row, "outward", thickness))
    # Facets that meet at a tiny angle may now meet far away, or never. A slightly wider box cuts that off.
    loose = Questions(form_of_rows(rows, kept, asked.width))
    for j, (low, high) in enumerate(box, 1):
        room = (Fraction(sizes[j - 1] or 1) if low is None or high is None else high - low) / 2 ** (bits // 2)
        for sign, bound in ((1, low), (-1, high)):
            if bound is not None and room:
                level = _to_bits(room - sign * bound, bits, ceil)
                side = integer_vector([level, *[sign * (i == j) for i in range(1, asked.width)]])
                if abs(level) < _BEYOND_FLOATS and loose.beyond(side):
                    rows = [*rows, side]
    return (
        loose.form if len(rows) == len(asked.facets) + len(slabs) else form_of_rows(rows, kept, asked.width)
    )


def _inward(asked: Questions, bits: int) -> IntegerForm:
    if not _fit(asked.equations, _FLOAT_BITS):
        raise InputError(
            "the set is flat and floats cannot hold its equations, so it cannot be rounded inward"
        )
    rows = _RowRounding(asked, asked.equations, bits).rows(asked.facets, "inward")
    # No point of an old facet is strictly inside its new row. So if the two sets share a point that is
    # strictly inside all the new rows, no segment from there leaves the old set before it leaves the new.
    if Questions(form_of_rows([*rows, *asked.facets], asked.equations, asked.width)).dim < asked.dim:
        raise InputError("the set is thinner than these numbers resolve, so rounding inward leaves nothing")
    return form_of_rows(rows, asked.equations, asked.width)


class _RowRounding:
    """New normals stay orthogonal to the lines, and to the `kept` equations as those of `facets` are."""

    def __init__(self, asked: Questions, kept: Sequence[IntVector], bits: int) -> None:
        self._asked, self._bits = asked, bits
        self._across = [entry[1:] for entry in (*asked.lines, *kept)]

    def rows(self, rows: Sequence[IntVector], direction: Direction) -> list[IntVector]:
        result = []
        for done, row in enumerate(rows):
            progress("rows", done, len(rows))
            result.append(self.row(row, direction))
        return result

    def row(self, row: IntVector, direction: Direction, room: Fraction = Fraction(0)) -> IntVector:
        """The row `level + normal·x >= 0` in floats, moved out by `room`."""
        old_level, *old = _unit(row)
        is_outward = direction == "outward"
        for normal in self._normals(old, 1 if is_outward else -1):
            if normal == old:
                level = old_level
            elif is_outward:
                if (least := self._least(normal)) is None:
                    continue
                level = -least
            else:
                # On the old facet old·x is -old_level, so there the new row comes to at most 0.
                if (least := self._least([2 * x - y for x, y in zip(old, normal)])) is None:
                    continue
                level = 2 * old_level + least
            level = _to_bits(level + room, self._bits, ceil if is_outward else floor)
            if abs(level) >= _BEYOND_FLOATS:
                raise InputError("a facet lies beyond the range of float64, so the set cannot be rounded")
            return integer_vector([level, *normal])
        cause = "unbounded" if self._asked.direction else "flat"
        raise InputError(
            f"the set is {cause}, and no normal in floats near {vector_text([-x for x in old])} keeps to its "
            + ("directions; cut it with a box first" if self._asked.direction else "span")
        )

    def _least(self, normal: Sequence[Fraction]) -> Fraction | None:
        lowest = self._asked.lowest((0, *integer_vector(normal)))
        return dot(normal, lowest[1:]) / lowest[0] if lowest[0] else None

    def _normals(self, old: list[Fraction], sign: int) -> Iterator[list[Fraction]]:
        """The nearest, and then ones that lean more and more to the safe side of the rays."""
        if nearest := self._in_floats(old):
            yield nearest
        lean = min(abs(x) for x in old if x) / 2**self._bits
        while self._asked.direction and lean < Fraction(1, 2 ** (self._bits // 2)):
            leaning = [x + sign * lean * y for x, y in zip(old, self._along_rays)]
            norm = max(map(abs, leaning))
            if normal := self._in_floats([x / norm for x in leaning]):
                yield normal
            lean *= 4

    @cached_property
    def _along_rays(self) -> list[Fraction]:
        """Positive on every ray, since none lies on all facets, and 0 on the lines."""
        total = [sum(column) for column in zip(*[_unit(row)[1:] for row in self._asked.facets])]
        norm = max(map(abs, total), default=0)
        return [Fraction(x, norm) for x in total] if norm else [Fraction(0)] * (self._asked.width - 1)

    def _in_floats(self, normal: list[Fraction]) -> list[Fraction] | None:
        near = [_to_bits(x, self._bits, round) for x in normal]
        if not any(dot(near, other) for other in self._across):
            return near
        return _orthogonal_on_grid(near, self._across, self._bits)


def _orthogonal_on_grid(near: list[Fraction], across: list[IntVector], bits: int) -> list[Fraction] | None:
    """A close vector of maximum norm 1 that is orthogonal to all of `across`, by lattice reduction.

    A vector of the lattice is a change in steps of 2^-bits, the products that it leaves, and whether
    it starts from `near`. The weights make one that does, and leaves no product, short.
    """
    grid = 2**bits
    tied = [j for j in range(len(near)) if any(other[j] for other in across)]
    start = [round(x * grid) for x in near]
    free = [j for j in tied if abs(start[j]) < grid]
    lattice = [[*[int(i == j) for i in free], *[other[j] * grid**2 for other in across], 0] for j in free]
    lattice.append([*[0] * len(free), *[dot(start, other) * grid**2 for other in across], grid])
    for vector in in_flint(lattice, len(lattice[0])).lll().tolist():
        if abs(vector[-1]) == grid and not any(vector[len(free) : -1]):
            change = {j: int(x * vector[-1]) // grid for j, x in zip(free, vector)}
            found = [
                Fraction(start[j] + change.get(j, 0), grid) if j in tied else x for j, x in enumerate(near)
            ]
            is_close = all(x * x <= grid for x in change.values())
            return found if is_close and max(map(abs, found)) == 1 else None
    return None


def _unit(row: IntVector) -> Vector:
    norm = max(map(abs, row[1:])) or 1
    return tuple([Fraction(x, norm) for x in row])


def _fit(rows: Sequence[IntVector], bits: int) -> bool:
    return all(abs(x) < _BEYOND_FLOATS and x == _to_bits(x, bits, floor) for row in rows for x in _unit(row))


def _to_bits(value: Fraction, bits: int, to_integer: Callable[[Fraction], int]) -> Fraction:
    """With so many significant bits, and no finer than the least float."""
    exponent = value.numerator.bit_length() - value.denominator.bit_length()
    exponent += abs(value) >= Fraction(2) ** exponent  # now the value is just below 2^exponent
    step = Fraction(2) ** max(exponent - bits, _LEAST_EXPONENT)
    return to_integer(value / step) * step
