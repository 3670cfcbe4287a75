"""How precisely a claim was printed."""

from fractions import Fraction

from exactdd.formats.listing import Listing

_MOST_DECIMALS = 12


def printed_precision(listing: Listing) -> int | None:
    """The k of a tolerance 1e-k that rounding to the claim's digits calls for, if it looks rounded.

    >>> printed_precision(Listing(2, vertices=[[0, 1], [Fraction("1.3333"), 0]]))
    4
    >>> printed_precision(Listing(2, vertices=[[0, 1], [Fraction("1.25"), 0]])) is None
    True
    """
    rows = [*(listing.A or ()), listing.b, *listing.A_eq, listing.b_eq, *(listing.vertices or ())]
    values = {abs(x) for row in (*rows, *listing.rays, *listing.lines) for x in row if type(x) is Fraction}
    values = {x for x in values if x.denominator > 1}
    if any(10**_MOST_DECIMALS % x.denominator or x > 10**_MOST_DECIMALS for x in values):
        return None
    # Halves and quarters are seldom the result of rounding.
    if not any(x.denominator % 5 == 0 for x in values):
        return None
    digits = max(len(str(int(x * 10**_MOST_DECIMALS)).rstrip("0")) for x in values)
    decimals = next(k for k in range(_MOST_DECIMALS + 1) if all(10**k % x.denominator == 0 for x in values))
    # With a fixed count of decimals, the largest number has the most digits and the others fewer.
    precision = digits - 1 if max(values) >= 1000 else min(digits - 1, decimals)
    return precision if precision >= 2 or (precision == 1 and decimals >= 2) else None
