from decimal import Decimal
from fractions import Fraction

import flint
import gmpy2
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import exactdd as xd
from exactdd import InputError
from exactdd.arithmetic import exact, exact_matrix, number_text


@pytest.mark.parametrize(
    "value",
    [
        *("-3/4", " -0.75 ", "-75e-2", "−.75", "3/-4", "-7.5D-1", -0.75, Decimal("-0.75"), Fraction(-3, 4)),
        *(gmpy2.mpq(-3, 4), gmpy2.mpfr(-0.75), sympy.Rational(-3, 4), sympy.Float(-0.75), flint.fmpq(-3, 4)),
        *(np.float32(-0.75), np.longdouble(-0.75), np.array(-0.75), np.str_("-3/4")),
    ],
    ids=repr,
)
def test_every_kind_of_number(value):
    read = exact(value)
    assert read == Fraction(-3, 4) and type(read.numerator) is int


@pytest.mark.parametrize(
    "value",
    [
        *(
            "",
            "abc",
            "1/0",
            "nan",
            "1e999999999",
            "1_000",
            "1..2",
            "9" * 100_001,
            "0x10",
            True,
            None,
            [1],
            1j,
        ),
        *(float("inf"), np.float32("nan"), Decimal("NaN"), Decimal("1e999999999"), sympy.sqrt(2), sympy.oo),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_what_is_no_number_is_refused_with_its_place(value):
    with pytest.raises(InputError, match=r"^A, row 2, entry 1: "):
        exact_matrix([[0], [value]], where="A")


def test_the_three_readings():
    assert exact("0.1") == exact(0.1, "typed") == exact(0.1, "nearest") == Fraction(1, 10)
    assert exact(0.1) == exact("0.1", "binary") == Fraction(3602879701896397, 2**55)
    assert exact("1/3", "binary") == exact("0.3333333333333333", "nearest") == Fraction(1, 3)
    assert exact_matrix(np.array([[0.1, 1 / 3]], np.float32), "nearest") == (
        (Fraction(1, 10), Fraction(1, 3)),
    )
    assert exact_matrix(np.array([[0.1]], np.float32), "typed") == ((Fraction(1, 10),),)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_every_reading_rounds_back_to_the_float(x):
    assert {float(exact(x, numbers)) for numbers in ("typed", "binary", "nearest")} == {x}


@given(st.fractions(-1000, 1000, max_denominator=10**5))
def test_nearest_recovers_short_fractions(x):
    assert exact(float(x), "nearest") == x


def test_numbers_beyond_the_digit_limit_of_python():
    value = Fraction(-(10**9000) - 1, 3**11000)
    assert exact(number_text(value)) == value


class Percent(Fraction):
    def __str__(self):
        return f"{self * 100} %"


class Rounded(float):
    def __str__(self):
        return "0"

    __repr__ = __str__


class Money(Decimal):
    def __str__(self):
        return "0"


@pytest.mark.parametrize(
    "number",
    [lambda x: Fraction(np.int64(x)), lambda x: Fraction(gmpy2.mpq(x)), lambda x: Percent(np.int32(x))],
)
def test_foreign_integers_inside_a_fraction_do_not_get_in(number):
    points = [[number(x) for x in point] for point in [[100000, 1], [3, 200000], [-70001, -90000], [0, 0]]]
    triangle = xd.Polyhedron.from_generators(points)
    assert "90001 x1 - 170001 x2 <= 8999929999" in map(str, triangle.facets)
    assert triangle.volume == Fraction(99997 * 90001 + 199999 * 170001, 2)
    assert xd.Halfspace((number(2**30),), number(1)).slack([2**40]) == 1 - 2**70
    assert xd.solve(xd.Vlp(points[:2], [[-number(2**30), -1]], [-number(2**30)])).status == "solved"


@pytest.mark.parametrize("value", [Rounded(0.25), Money("0.25"), Percent(1, 4)], ids=type)
@pytest.mark.parametrize("numbers", [None, "typed", "binary", "nearest"])
def test_a_subclass_is_read_by_its_value_and_not_by_its_text(value, numbers):
    assert exact(value, numbers) == Fraction(1, 4)


@pytest.mark.parametrize("text", ["1.000000000000000000000000000001", "1e-400", "-0.1", "0.125"])
@pytest.mark.parametrize("precision", [120, 200])
def test_an_mpfr_is_read_in_its_own_precision(text, precision):
    value = gmpy2.mpfr(text, precision)
    assert exact(value, "typed") == Fraction(text)
    assert gmpy2.mpfr(gmpy2.mpq(exact(value, "nearest")), precision) == value


def test_print_options_do_not_change_a_typed_float():
    with np.printoptions(legacy="1.13"):
        assert exact(np.float32(0.12345678), "typed") == Fraction("0.12345678")
