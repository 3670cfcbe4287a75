"""Every number that can change a verdict. Raise `RULE_VERSION` with any of them."""

from fractions import Fraction

# Stored verdicts carry this, so that those of different rules are never mixed.
RULE_VERSION = 3

DEFAULT_TOL = 1e-8
FLOAT32_TOL = 1e-3

# Shares of a quantity's terms.
LAST_DIGIT = Fraction(1, 10**15)  # a few roundings of a float64: no answer in floats can do better
NOISE = Fraction(1, 10**14)  # some dozens of roundings: what a computation leaves in place of a zero
ROUNDING = Fraction(1, 10**4)  # of `tol`: always allowed, however small a set is for its distance
FLAT = 1e-12  # a range below this is rounding, and shows no width
THIN = Fraction(1, 10**8)  # below this, rounding can move a sliver's tip by more than `sqrt(tol)`
OPEN = 1e-5  # the least width of a coordinate without end, so that ten digits pass, but not eight
PRINTED_DIGITS = 10  # an answer that is the exact one, printed to this many digits, is no bug

# Units. The natural one is 1, since that is what fixed thresholds and printed decimals refer to.
FAR = 1e4  # a number this many times the next smaller one belongs to another scale
FAR_PART = 1e5  # likewise for a gap between two parts of a set; a lower factor arises by chance
LARGEST_UNIT = 1e4  # beyond this, a large set cannot be told from one with a stand-in for infinity
LARGEST_DOUBT = 1e6  # up to this unit, that doubt makes a claim `ill-posed` and not `wrong`
LEAST_UNIT = 1e-6  # of a coordinate's largest number, so that the noise of that one passes at a zero
ORDINARY = 100  # numbers within this factor of 1 are no stand-ins, and none of them is a zero
SMALL = 1e-4  # a cluster below this is a split vertex, and not a part of the set

# A far coordinate costs the others digits. Where no row ties them, it must stay below promise 5's 100.
UNTIED_LOAN = 50
# Nothing is lost or moved by more than this share of a width, or one point would pass for a far square.
OF_A_WIDTH = Fraction(1, 10)
ALL_OF_A_WIDTH = Fraction(1, 2)  # from both sides, for a number: only an input that has it excuses it
# A ball whose centre, by its rounding, costs more than this share of the radius is too small for its place.
OF_A_RADIUS = Fraction(1, 1000)

# Up to this dimension, a number's sample reaches the ends of the bounding box. Beyond, that costs too much.
FEW_DIMENSIONS = 4
# Beyond this dimension, an error far within any allowance passes without the programs that find the true one.
MANY_DIMENSIONS = 20
# Up to this dimension, a sliver's tips are judged at its vertices, and beyond it by its bounding box.
LISTED_TIPS = 8
# In at most so many orthants, rows tilt to open or close the far end of a set.
MOST_ORTHANTS = 8
# The search for one nearby input that gives a claimed number is given up after so many steps.
MOST_STEPS = 80
