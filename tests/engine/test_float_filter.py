"""The float filter and the int64 paths, on their bounds."""

import random
from fractions import Fraction

import numpy as np
import pytest

from exactdd.arithmetic import dot, primitive
from exactdd.engine.coordinates import (
    FLOAT_BITS,
    RayStore,
    as_tuples,
    error_bounds,
    float_copies,
    integer_array,
)

SIZES = [1, 20, 25, 26, 27, 30, 31, 32, 51, 52, 53, 54, 61, 62, 63, 64, 200, 479, 480, 481, 1023, 1025, 3400]


def store_of(vectors):
    return RayStore(integer_array(vectors, len(vectors[0])))


def signs(vectors, row):
    return np.sign(store_of(vectors).signs(row, len(vectors))).tolist()


@pytest.mark.parametrize("ray_bits", SIZES)
def test_products_that_cancel_to_almost_nothing(ray_bits):
    draw = random.Random(ray_bits)
    for row_bits in SIZES:
        a, x = draw.getrandbits(row_bits) | 1, draw.getrandbits(ray_bits) | 1
        row = (a, -a, 1, a - 1, 1 - a)
        assert signs([(x, x, last, x + 1, x + 1) for last in (-1, 0, 1)], row) == [-1, 0, 1]
        assert signs([(x + step, x, -a * step + 1, 0, 0) for step in (-1, 1)], row) == [1, 1]


def test_rounding_that_all_goes_one_way_comes_near_the_bound_and_stays_inside():
    # Each number lies just short of halfway to the next float, so every conversion loses almost u.
    low, high = 2**100 + 2**47 - 1, 2**100 + 2**47 + 1
    vector, row = (low, high), (low, -high)
    store, row_floats = store_of([vector]), float_copies(integer_array([row], 2))[0]
    error = abs(Fraction((store.floats @ row_floats)[0]) - dot(vector, row))
    bound = Fraction(error_bounds(store.magnitude, np.abs(row_floats), store.largest)[0])
    assert bound / 8 < error < bound


def test_a_float_product_with_the_wrong_sign_is_not_believed():
    vector, row = (2**60 + 127, 2**60, 100), (1, -1, -1)
    assert (store_of([vector]).floats @ np.array(row, dtype=float))[0] < 0 < dot(vector, row)
    assert signs([vector], row) == [1]


@pytest.mark.parametrize("bits", [FLOAT_BITS, FLOAT_BITS + 1, 1100, 5000])
def test_small_entries_that_scaling_wipes_out_still_decide(bits):
    assert signs([(2**bits, 1, 0), (2**bits, 0, 1), (2**bits, 0, 0)], (0, 1, -1)) == [1, -1, 0]
    assert signs([(2**bits, 3, -1), (2**bits, -3, 4)], (0, 1, 1)) == [1, 1]
    assert signs([(0, 5, 4), (0, 4, 5), (1, 0, 7)], (2**bits, 1, -1)) == [1, -1, 1]
    assert signs([(2**bits, -1), (2**bits - 1, -1), (2**bits + 1, -1)], (1, 2**bits)) == [0, -1, 1]


@pytest.mark.parametrize("ray_bits", SIZES)
def test_crossings_never_overflow(ray_bits):
    for row_bits in (0, 1, 2, 10, 30, 31, 61, 62, 63, 600):
        for x in (2**ray_bits - 1, 2**ray_bits):
            inside, outside, row = (x, x, -x), (x, -x, 1 - x), (0, 2**row_bits, 0)
            made = store_of([inside, outside]).crossings(row, np.array([0]), np.array([1]))
            assert as_tuples(made) == [primitive([p + q for p, q in zip(inside, outside)])]


@pytest.mark.parametrize("value", [0, 1, 2**61, 2**62 - 1, 2**62, 2**63 - 1, 2**63, 2**64, 2**64 + 1])
@pytest.mark.parametrize("bits", [40, 54, 55, 56, 57, 61])
def test_products_are_not_confused_modulo_the_word(value, bits):
    # The terms are near 2^(2 bits) and cancel, so the float product alone does not show the size.
    x = 2**bits - 1
    for sign in (1, -1):
        vector, row = (x, x, value >> 32, value % 2**32), (x, -x, sign * 2**32, sign)
        assert signs([vector], row) == [sign * (value > 0)]
        assert store_of([vector])._products(np.array([0]), row).tolist() == [sign * value]


@pytest.mark.parametrize("bits", [57, 58, 59, 60, 61, 62])
def test_crossings_whose_slacks_share_a_large_factor(bits):
    x, row = 2**bits - 1, (0, 0, 2**40)
    made = store_of([(x, 1, 3), (x, -x, -5)]).crossings(row, np.array([0]), np.array([1]))
    assert as_tuples(made) == [primitive([8 * x, 5 - 3 * x, 0])]


def test_the_one_int64_that_cannot_be_negated():
    assert signs([(-(2**63), 1)], (-1, -(2**63))) == [0]
