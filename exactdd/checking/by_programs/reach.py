"""Whether a check converts the set. Work is counted and never timed, so the choice is the same everywhere."""

from exactdd.formats.listing import Listing
from exactdd.polyhedron import Polyhedron, integer_form
from exactdd.polyhedron.polyhedron import questions
from exactdd.polyhedron.witnesses import is_cheap_to_convert

# A trial's cone may hold so many short numbers, and so many more for each row, which would cost a program.
_NUMBERS, _NUMBERS_PER_ROW = 50_000, 100
_SHORT_BITS = 512


def needs_programs(problem: Polyhedron, listing: Listing) -> bool:
    """Whether the claim lists only the side that was given, and the other side is out of reach."""
    other_side = listing.A if integer_form(problem).given.are_generators else listing.vertices
    return other_side is None and is_out_of_reach(problem)


def is_out_of_reach(polyhedron: Polyhedron) -> bool:
    """The bound on a conversion's size is far too high for most sets with a structure, so one is tried."""
    if is_cheap_to_convert(polyhedron) or questions(polyhedron).converts_for_minimal_form:
        return False
    form = integer_form(polyhedron)
    cost_of_a_ray = form.width * (1 + form.result_bits // _SHORT_BITS) ** 2
    return not form.converts_within((_NUMBERS + _NUMBERS_PER_ROW * len(form.candidates)) // cost_of_a_ray)
