"""Repair a basis that is wrong only in digits that HiGHS does not see.

This is the iterative refinement of Ambros Gleixner, Daniel Steffy and Kati Wolter. The program is moved so
that the exact solutions of the basis lie at the origin, and magnified until their largest violations are
about 1. It keeps its bases, so HiGHS can go on from there. Whatever comes of it is a mere proposal again.
"""

from copy import copy as shallow_copy

import numpy as np

from exactdd.arithmetic.arrays import Floats
from exactdd.lp.basis import Basis
from exactdd.lp.matrix import Entries, Flags, Integers
from exactdd.lp.model import Model
from exactdd.lp.scaling import FloatCopy
from exactdd.lp.sizes import Powers, floats_of, split

# Magnified numbers are cut off at these powers of two. What is that far away only has to stay away.
_FARTHEST_BOUND, _DEAREST_COST = 30, 24

Sized = tuple[Floats, Powers]  # as from `split`


class Corrector:
    """The rows' values are columns here, since their multipliers become costs."""

    def __init__(self, copy: FloatCopy) -> None:
        self._copy, width, height = copy, copy.program.width, copy.program.height
        own = np.arange(height)
        parts = [np.concatenate(pair) for pair in zip(copy.entries, (own, width + own, -np.ones(height)))]
        order = np.argsort(parts[0], kind="stable")
        self._entries = Entries(*[part[order] for part in parts])
        # The powers of two that count as 1, among the distances to the bounds and among the reduced costs.
        self._primal_unit = 0
        self._dual_unit: int | None = None

    def corrected(self, basis: Basis, cost: Integers) -> Basis | None:
        program, size = basis.program, len(basis.is_basic)
        level = np.zeros(program.height)
        lower, upper = (np.concatenate([side, level]) for side in self._bounds(basis))
        model = Model(size, self._entries, lower, upper)
        model.set_cost(self._cost(basis, cost))
        no_rows = np.zeros(program.height, dtype=np.bool_)
        model.start_from(np.concatenate([basis.is_basic, no_rows]), np.concatenate([basis.at_upper, no_rows]))
        if (stop := model.solve()) is None:
            return None
        # One of HiGHS's own rows is, up to its sign, the same column as the value of that row.
        is_basic: Flags = stop.is_basic[:size]
        is_basic[program.width :] |= stop.is_basic[size:]
        culprit = (
            stop.culprit if stop.culprit is None or stop.culprit < size else stop.culprit - program.height
        )
        following = Basis(program, is_basic, stop.prefers_upper[:size], culprit)
        if following.key[:2] == basis.key[:2]:  # only the culprit is news, so the solutions are kept
            following = shallow_copy(basis)
            following.culprit = culprit
        return following

    def _bounds(self, basis: Basis) -> tuple[Floats, Floats]:
        program, copy, (values, factor) = basis.program, self._copy, basis.values
        sides = (program.lower, program.has_lower), (program.upper, program.has_upper)
        gaps = []
        for bounds, is_there in sides:
            fractions, powers = split(np.where(is_there, bounds * factor - values, 0))
            gaps.append(
                (fractions / copy.factors, powers - copy.powers - (factor * program.unit).bit_length())
            )
        violated = np.concatenate([powers[places] for (_, powers), places in zip(gaps, basis.violations)])
        if len(violated):
            self._primal_unit = int(violated.max())
        lower, upper = (_magnified(gap, self._primal_unit, _FARTHEST_BOUND) for gap in gaps)
        return np.where(program.has_lower, lower, -np.inf), np.where(program.has_upper, upper, np.inf)

    def _cost(self, basis: Basis, cost: Integers) -> Floats:
        reduced, factor = basis.reduced_costs(cost)
        fractions, powers = split(np.where(basis.program.is_fixed, 0, reduced))
        powers += self._copy.powers - factor.bit_length()
        if wrong := basis.improving(reduced):
            self._dual_unit = int(powers[wrong].max())
        elif self._dual_unit is None:
            self._dual_unit = int(np.median(powers[fractions != 0])) if fractions.any() else 0
        return _magnified((fractions * self._copy.factors, powers), self._dual_unit, _DEAREST_COST)


def _magnified(numbers: Sized, unit: int, most: int) -> Floats:
    fractions, powers = numbers
    return np.where(
        powers - unit > most,
        np.sign(fractions) * 2.0**most,
        floats_of(fractions, np.minimum(powers - unit, most)),
    )
