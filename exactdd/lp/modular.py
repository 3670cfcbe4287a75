"""Large square systems that floats cannot solve, digit by digit modulo a prime, after John Dixon."""

from typing import Any

from flint import nmod_mat
from gmpy2 import mpz, prev_prime

from exactdd.lp.matrix import IntegerMatrix, Integers, integers, zeros
from exactdd.lp.reconstruction import common_denominator, probe_of
from exactdd.monitor import pulse

PRIME = 2**61 - 1


class ModularSystem:
    """A singular matrix raises ZeroDivisionError."""

    def __init__(self, matrix: IntegerMatrix) -> None:
        self._matrix, self._prime = matrix, PRIME
        try:
            self._inverse = residues(matrix, self._prime).inv()
        except (
            ZeroDivisionError
        ):  # the prime may be to blame. If two are, the caller merely goes a longer way
            self._prime = int(prev_prime(PRIME))
            self._inverse = residues(matrix, self._prime).inv()

    def solve(self, right: Integers, transposed: bool) -> tuple[Integers, Any]:
        """Numerators and a denominator, as GMP's integers."""
        matrix = self._matrix.transposed if transposed else self._matrix
        inverse = self._inverse.transpose() if transposed else self._inverse
        prime, size, residual = self._prime, len(right), right
        solution, modulus = zeros(size), mpz(1)
        while True:
            digits = []
            for _ in range(4 + modulus.bit_length() // 250):
                pulse()
                step = inverse * nmod_mat(size, 1, list(map(int, residual % prime)), prime)
                digits.append(integers(list(map(int, step.entries()))))
                residual = (residual - matrix.times(digits[-1])) // prime
            solution += _number(digits, mpz(prime)) * modulus
            modulus *= mpz(prime) ** len(digits)
            # If D·x is the small number N modulo M, then x / M is near a fraction over D.
            bits = modulus.bit_length()
            found = common_denominator([(probe_of(solution) << bits) // modulus], bits, bits // 8)
            found = found and common_denominator(
                ((x << bits) // modulus for x in solution), bits, bits // 8, found[1]
            )
            if found is not None:
                numerators = solution * found[1] - found[0] * modulus
                if matrix.maps(numerators, right, found[1]):
                    return numerators, found[1]


def residues(matrix: IntegerMatrix, prime: int) -> Any:
    """The matrix modulo a prime, in FLINT."""
    pulse(8 * matrix.height * matrix.width)
    dense = nmod_mat(matrix.height, matrix.width, prime)
    for i, j, x in zip(matrix.rows.tolist(), matrix.columns.tolist(), matrix.values.tolist()):
        dense[i, j] = x % prime
    pulse()
    return dense


def _number(digits: list[Integers], base: Any) -> Integers:
    """From its digits, the lowest first."""
    pulse()
    half = len(digits) // 2
    return _number(digits[:half], base) + _number(digits[half:], base) * base**half if half else digits[0]
