"""Large square systems that floats cannot solve, digit by digit modulo a prime, after John Dixon."""

from itertools import islice
from typing import Any

import numpy as np
from gmpy2 import mpz
from numpy.typing import NDArray

from exactdd.lp.elimination import MOST_EXACT_TERMS, inverse, primes
from exactdd.lp.matrix import IntegerMatrix, Integers, integers, zeros
from exactdd.lp.reconstruction import common_denominator, probe_of
from exactdd.monitor import pulse

# A dense matrix with entries beyond the first length gets long digits too, until they pass the second.
_LONG_ENTRY, _LONG_DIGIT = 200, 1000
_PRIMES_TRIED = 2


class ModularSystem:
    """A singular matrix raises ZeroDivisionError. So does one whose determinant all tried primes divide."""

    def __init__(self, matrix: IntegerMatrix) -> None:
        for prime in islice(primes(), _PRIMES_TRIED):
            if (found := inverse(matrix, prime)) is not None:
                break
        else:
            raise ZeroDivisionError("the matrix is singular")
        self._matrix, self._base = matrix, mpz(prime)
        self._inverse: NDArray[Any] = found
        if matrix.is_dense and matrix.bits > _LONG_ENTRY:
            self._inverse = found.astype(np.int64).astype(object)
            while self._base.bit_length() < min(matrix.bits, _LONG_DIGIT):  # by Newton's method
                self._base **= 2
                identity = np.eye(matrix.height, dtype=object)
                gain = 2 * identity - self._product(matrix.dense % self._base, self._inverse)
                self._inverse = self._product(self._inverse, gain)

    def solve(self, right: Integers, transposed: bool) -> tuple[Integers, Any]:
        """Numerators and a denominator, as GMP's integers."""
        matrix = self._matrix.transposed if transposed else self._matrix
        base, residual = int(self._base), integers(list(map(int, right)))
        solution, modulus = zeros(len(right)), mpz(1)
        while True:
            digits = []
            for _ in range(1 + (100 + modulus.bit_length() // 4) // base.bit_length()):
                pulse()
                digits.append(self._digit(residual % base, transposed))
                residual = (residual - matrix.times(digits[-1])) // base
            solution += _number(digits, self._base) * modulus
            modulus *= self._base ** len(digits)
            # If D·x is the small number N modulo M, then x / M is near a fraction over D.
            bits = modulus.bit_length()
            found = common_denominator([(probe_of(solution) << bits) // modulus], bits, bits // 8)
            shares = ((x << bits) // modulus for x in solution)
            if found and (found := common_denominator(shares, bits, bits // 8, found[1])):
                numerators = solution * found[1] - found[0] * modulus
                if matrix.maps(numerators, right, found[1]):
                    return numerators, found[1]

    def _digit(self, residues: Integers, transposed: bool) -> Integers:
        undoing = self._inverse.T if transposed else self._inverse
        if undoing.dtype == object:
            return integers(list(map(int, undoing.dot(residues) % self._base)))
        parts = [
            slice(start, start + MOST_EXACT_TERMS) for start in range(0, len(residues), MOST_EXACT_TERMS)
        ]
        sums = [(undoing[:, part] @ residues[part].astype(np.float64)).astype(np.int64) for part in parts]
        return (np.sum(sums, axis=0) % int(self._base)).astype(object)

    def _product(self, left: Integers, right: Integers) -> Integers:
        rows = []
        for row in left:
            pulse()
            rows.append(row.dot(right) % self._base)
        return integers(rows)


def _number(digits: list[Integers], base: Any) -> Integers:
    """From its digits, the lowest first."""
    pulse()
    half = len(digits) // 2
    return _number(digits[:half], base) + _number(digits[half:], base) * base**half if half else digits[0]
