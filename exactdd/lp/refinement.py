"""Large square systems, solved digit by digit: floats guess the next digits, and integers keep the residual.

The method is Zhendong Wan's numeric lifting. A solution is returned only after it is checked in integers.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from gmpy2 import mpz
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array
from scipy.sparse.linalg import splu

from exactdd.lp.matrix import IntegerMatrix, Integers, arbitrary, integers, zeros
from exactdd.lp.reconstruction import common_denominator, most_bits, probe_of
from exactdd.lp.sizes import largest_by_group, split
from exactdd.monitor import pulse

Digits = NDArray[np.int64]

# The matrix and the residual are held in limbs of so many bits, so that each round stays in machine words.
_LIMB = 16
# The bits of the solution that a round may gain. Fewer serve a matrix that is worse conditioned.
_BITS_PER_ROUND = (40, 32, 24, 16, 8)
# A digit may exceed its bits by so many. Beyond that the floats have lost track.
_EXCESS = 6
_LEAST_ROUNDS, _MOST_ROUNDS, _WORK_BETWEEN_PULSES = 4, 128, 10**8


class Refinement:
    """Solves with a matrix and with its transpose. Where floats are too coarse for it, the result is None."""

    def __init__(self, matrix: IntegerMatrix) -> None:
        self._matrix, size = matrix, matrix.height
        fractions, powers = split(matrix.values)
        # Shifts bring the largest entry of each row and of each column to the same length.
        row_tops = largest_by_group(powers, matrix.rows, size)
        self._bits = -(-max(64, int(row_tops.max())) // _LIMB) * _LIMB
        self._shifts = [self._bits - row_tops, np.full(size, self._bits)]
        shifts = self._shifts[0][matrix.rows]
        np.minimum.at(self._shifts[1], matrix.columns, self._bits - powers - shifts)
        shifts += self._shifts[1][matrix.columns]
        self._limbs = _digits(matrix.values << shifts.astype(object), _LIMB, self._bits // _LIMB)[::-1]
        floats = np.ldexp(fractions, powers + shifts - self._bits)
        self._known_denominator = mpz(1)  # it divides the determinant, and saves half the digits next time
        self.is_usable = False
        try:
            self._factors = splu(csc_array((floats, (matrix.rows, matrix.columns)), shape=(size, size)))
        except RuntimeError:  # singular in floats
            return
        # On a singular matrix the digits for an arbitrary right side would grow without end.
        self.is_usable = _Lifting(self, arbitrary(size), transposed=False).advance(self._bits + 128)

    def solve(self, right: Integers, transposed: bool) -> tuple[Integers, Any] | None:
        """Numerators and a denominator, as GMP's integers."""
        matrix = self._matrix.transposed if transposed else self._matrix
        of_right, of_solution = (s.astype(object) for s in self._shifts[:: -1 if transposed else 1])
        lifting, bits = _Lifting(self, right << of_right, transposed), 96
        enough = 2 * (most_bits(self._matrix) + int(sum(s.max() for s in self._shifts))) + 256
        while lifting.advance(bits):
            guess = self._guess(lifting.scaled, lifting.bits)
            if guess is not None:
                numerators, denominator = guess
                numerators <<= of_solution
                if matrix.maps(numerators, right, denominator):
                    self._known_denominator = denominator
                    return numerators, denominator
            if lifting.bits > enough:
                break
            bits = lifting.bits + lifting.bits // 6 + 64
            if lifting.bits < (promising := self._known_denominator.bit_length() + 256):
                bits = min(bits, promising)
        return None

    def _guess(self, scaled: Integers, bits: int) -> tuple[Integers, Any] | None:
        """One combination of the entries shows whether there are digits enough, and how many are spare."""
        known = self._known_denominator
        found = common_denominator(
            [probe_of(scaled)], bits, _EXCESS + 24, known if known.bit_length() + 128 < bits else 1
        )
        if found is None:
            return None
        spare = max(0, bits - found[1].bit_length() - 256)
        return common_denominator((x >> spare for x in scaled), bits - spare, _EXCESS + 2, found[1])


class _Lifting:
    """`scaled / 2^bits` approaches the solution. The right side is fed in on the way, high digits first."""

    def __init__(self, system: Refinement, right: Integers, transposed: bool) -> None:
        matrix, limbs, size = system._matrix, system._limbs, len(right)
        rows, columns = (matrix.columns, matrix.rows) if transposed else (matrix.rows, matrix.columns)
        limb, place = limbs.nonzero()
        self._matrix = csr_array(
            (limbs[limb, place], (limb * size + rows[place], columns[place])), shape=(len(limbs) * size, size)
        )
        self._factors, self._mode = system._factors, "T" if transposed else "N"
        self._weights = np.ldexp(1.0, _LIMB * np.arange(-len(limbs), 0))
        self._residual = np.zeros((len(limbs), size), dtype=np.int64)
        # Digits below this size keep every sum of products with limbs within 62 bits.
        self._safe = 2**61 // int(abs(self._matrix).sum(axis=1).max())
        self._paces = [bits for bits in _BITS_PER_ROUND if 2**bits <= self._safe]
        work = self._matrix.nnz + self._factors.nnz
        self._most_rounds = max(_LEAST_ROUNDS, min(_MOST_ROUNDS, _WORK_BETWEEN_PULSES // work))
        self._unfed = right
        self.bits = -max(x.bit_length() for x in right.tolist())
        self.scaled = zeros(size) + mpz(0)

    def advance(self, bits: int) -> bool:
        """Go on to at least so many bits after the point. False if the floats fail."""
        while self.bits < bits:
            pulse()
            if not self._paces:
                return False
            pace = self._paces[0]
            if not self._run(pace, min(self._most_rounds, max(_LEAST_ROUNDS, -((self.bits - bits) // pace)))):
                del self._paces[0]
        return True

    def _run(self, pace: int, rounds: int) -> bool:
        """Nothing changes unless all rounds succeed."""
        residual, steps = self._residual.copy(), np.empty((rounds, len(self.scaled)), dtype=np.int64)
        limit, left = min(self._safe, 2 ** (pace + _EXCESS)), -self.bits - pace * rounds
        fed, unfed = None, self._unfed
        if self.bits < 0:
            head = np.sign(unfed) * (np.abs(unfed) >> left) if left > 0 else unfed << -left
            fed, unfed = _digits(head, pace, rounds), unfed - (head << left if left > 0 else unfed)
        weights = self._weights * 2.0**pace
        for done, step in enumerate(steps):
            guess = self._factors.solve(weights @ residual, self._mode)
            if not np.abs(guess).max() < limit:
                return False
            step[:] = np.rint(guess)
            residual <<= pace  # the top limb may wrap around, which the subtraction undoes
            residual -= (self._matrix @ step).reshape(residual.shape)
            if fed is not None:
                residual[0] += fed[done]
            _carry(residual, _LIMB)
        self.scaled <<= pace * rounds
        self.scaled += integers(list(_numbers(steps[::-1], pace)))
        self._residual, self._unfed, self.bits = residual, unfed, -left
        return True


def _digits(values: Integers, bits: int, count: int) -> Digits:
    """A row for each digit, the highest first. Digits have the sign of their number, and whole bytes."""
    length = bits // 8
    data = b"".join([int(abs(x)).to_bytes(length * count, "big") for x in values.tolist()])
    padded = np.zeros((len(values), count, 8), dtype=np.uint8)
    padded[:, :, 8 - length :] = np.frombuffer(data, np.uint8).reshape(len(values), count, length)
    return padded.view(">i8")[:, :, 0].T * np.where(values < 0, -1, 1)


def _carry(digits: Digits, bits: int) -> None:
    """The rows are digits, the lowest first. All but the last come to lie between 0 and 2^bits."""
    for lower, higher in pairwise(digits):
        higher += lower >> bits
    digits[:-1] &= (1 << bits) - 1


def _numbers(digits: Digits, bits: int) -> Iterator[Any]:
    """The number of each column, for digits of any size with the lowest first. It spoils them."""
    _carry(digits, bits)
    octets = np.ascontiguousarray(digits.T, dtype="<i8").view(np.uint8).reshape(digits.shape[1], -1, 8)
    data = np.hstack([octets[:, :-1, : bits // 8].reshape(len(octets), -1), octets[:, -1]])
    return (mpz.from_bytes(row.tobytes(), "little", signed=True) for row in data)
