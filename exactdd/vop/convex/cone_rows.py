"""The rows of a conic problem, `b - A x` in a product of cones, and the scalings that keep those cones.

The rows of one cone share a factor, with two exceptions. CVXPY writes `u v >= |z|²` as a second-order cone
whose first rows are `u + v` and `u - v`; there u may grow as v shrinks. And in `q exp(p / q) <= r`, a factor
of r can be made up for by adding a multiple of q to p. Without these, a variance of 1e8 or the logarithm
of 1e8 would stand beside the constant 1 in any units.
"""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import cg

from exactdd.arithmetic.arrays import Floats

# A bound on one variable is often a stand-in for infinity, so it counts only where nothing else does.
_WEIGHT_OF_A_BOUND = 1e-4
_ROUNDS_OF_THE_FIT, _STEPS_OF_A_ROUND = 4, 500


class ConeRows:
    """`cones` has CVXPY's counts, for rows in Clarabel's order."""

    def __init__(self, A: Any, b: Floats, cones: Any) -> None:
        matrix = sparse.hstack([A, b[:, None]], format="csr")
        self._height, linear = len(b), cones.zero + cones.nonneg
        lengths = [1] * linear + [*cones.soc, *(n * (n + 1) // 2 for n in cones.psd)]
        self._exp_rows = sum(lengths) + 3 * np.arange(cones.exp)
        lengths += [3] * (cones.exp + len(cones.p3d)) + [
            len(powers) + 1 for powers in getattr(cones, "pnd", ())
        ]
        self._cone_of = np.repeat(np.arange(len(lengths)), lengths)
        starts = linear + np.cumsum([0, *cones.soc])[:-1]
        starts = starts[np.array(cones.soc) > 1]
        first, second = matrix[starts], matrix[starts + 1]
        is_rotated = _counts(first + second) + _counts(first - second) < _counts(first) + _counts(second)
        self._u_rows = u = starts[is_rotated]
        # It turns the two rows into u and v, and doing so again doubles them.
        ones = np.ones(len(u))
        self._turn = self._identity_plus([u, u + 1, u + 1], [u + 1, u, u + 1], [ones, ones, -2 * ones])
        self._entries = abs(self._turn @ matrix)
        self._entries.eliminate_zeros()
        rows = np.arange(self._height)
        self._is_bound = (cones.zero <= rows) & (rows < linear) & (_counts(matrix[:, :-1]) <= 1)

    def fitted_sizes(self) -> Floats:
        """Sizes of the variables at which the terms of each cone, its constants included, are most alike.

        This is Curtis and Reid's least squares fit of logarithms, reweighted so that outliers count less.
        If a variable or a constraint is given in another unit, the result follows.
        """
        entries, u, identity = (
            self._entries.tocoo(),
            self._u_rows,
            sparse.identity(self._height, format="csc"),
        )
        of_cones = sparse.csr_matrix((np.ones(self._height), (np.arange(self._height), self._cone_of)))
        freedoms = [of_cones, identity[:, u] - identity[:, u + 1], identity[:, self._exp_rows + 2]]
        width = entries.shape[1] - 1
        of_variables = sparse.eye(width + 1, width, format="csr")[entries.col]
        design = sparse.hstack(
            [of_variables, sparse.hstack(freedoms, format="csr")[entries.row]], format="csr"
        )
        logs, trust = np.log2(entries.data), np.where(self._is_bound[entries.row], _WEIGHT_OF_A_BOUND, 1)
        fit, weights = np.zeros(design.shape[1]), trust
        for _ in range(_ROUNDS_OF_THE_FIT):
            normal = design.T @ sparse.diags(weights) @ design + 1e-9 * sparse.identity(len(fit))
            jacobi = sparse.diags(1 / normal.diagonal())
            fit, _ = cg(
                normal, -(design.T @ (weights * logs)), fit, rtol=1e-10, maxiter=_STEPS_OF_A_ROUND, M=jacobi
            )
            weights = trust / np.maximum(1, np.abs(design @ fit + logs))
        return np.exp2(fit[:width].clip(-300, 300))

    def scaling(self, sizes: Floats) -> tuple[Any, Any]:
        """Two matrices whose product maps each cone onto itself, and brings its largest term near 1.

        They are applied in turn, so that u and v are never added up before they are of one size.
        """
        terms = (self._entries @ sparse.diags(np.append(sizes, 1))).max(axis=1).toarray().ravel()
        u, p = self._u_rows, self._exp_rows
        factors = np.ones(self._height)
        factors[u] = _power_of_two(np.sqrt(_ratio(terms[u + 1], terms[u])))
        factors[u + 1] = 1 / factors[u]
        factors[p + 2] = _power_of_two(_ratio(terms[p + 1], terms[p + 2]))
        shear = self._identity_plus([p], [p + 1], [np.log(factors[p + 2])])
        largest = np.zeros(self._cone_of[-1] + 1)
        np.maximum.at(largest, self._cone_of, terms * factors)
        factors /= _power_of_two(np.where(largest > 0, largest, 1))[self._cone_of]
        factors[u] /= 2
        factors[u + 1] /= 2
        return self._turn @ sparse.diags(factors) @ shear, self._turn

    def _identity_plus(self, rows: list[Any], columns: list[Any], values: list[Floats]) -> Any:
        places = np.concatenate(rows).astype(int), np.concatenate(columns).astype(int)
        more = sparse.csr_matrix((np.concatenate(values), places), shape=(self._height, self._height))
        return sparse.identity(self._height, format="csr") + more


def _counts(matrix: Any) -> Any:
    return np.diff((matrix != 0).indptr)


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return np.divide(top, bottom, out=np.ones_like(top), where=(top > 0) & (bottom > 0))


def _power_of_two(values: Floats) -> Floats:
    return np.exp2(np.round(np.log2(values)))
