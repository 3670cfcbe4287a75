"""Whether a set is converted or asked by linear programs, by what each would cost."""

from exactdd.caching import cached_property
from exactdd.polyhedron.descriptions import MAX_DIMENSION
from exactdd.polyhedron.integer_form import IntegerForm

# Costs are counted in entries of the other description that a conversion would find in the same time.
SMALL_CONVERSION = 2_000
_COST_OF_A_PROGRAM = 50
# The count of entries is the worst case. A usual conversion is cheaper by about these factors.
_DISCOUNT, _DISCOUNT_IN_MACHINE_WORDS = 3, 15
# Sets of low dimension, and those with structure, often stay far below even that, which only a trial shows.
# Beyond this width or length of the numbers, its first steps alone would cost as much as the programs.
_LOW_DIMENSION = 5
_WIDEST_TRIAL, _MOST_BITS_OF_A_TRIAL = 24, 1024
_RAYS_PER_ROW_OF_A_TRIAL = 5
# Where a list is wanted and programs can only stand in for it, more is spent: this many entries for certain,
# or a trial whose cone holds so many short numbers, and so many more for each row.
_CHEAP_CONVERSION, _BEARABLE_NUMBERS, _BEARABLE_NUMBERS_PER_ROW = 20_000, 50_000, 100
_SHORT_BITS = 512
_MOST_MAPPED_GENERATORS = 10_000


class Costs:
    """The choices that `Questions` makes. None of them changes an answer."""

    form: IntegerForm
    width: int
    _spent_on_membership = 0

    @property
    def are_generators(self) -> bool:
        return self.form.given.are_generators

    @property
    def conversion_size(self) -> int:
        return self.form.conversion_size

    @property
    def is_small(self) -> bool:
        return self.conversion_size <= SMALL_CONVERSION

    @property
    def substitutes(self) -> bool:
        """Whether solving a dense system in all coordinates costs no more than a few linear programs."""
        return self.width**2 <= SMALL_CONVERSION

    @property
    def is_moderate(self) -> bool:
        return self.conversion_size <= _BEARABLE_NUMBERS

    @property
    def converts(self) -> bool:
        """Whether the other description is known, or costs no more than a few linear programs."""
        return self.form.is_converted or self.is_small

    @property
    def maps_generators(self) -> bool:
        """Whether an image is best found from the generators."""
        return self.are_generators or (self.converts and len(self.form.cone) <= _MOST_MAPPED_GENERATORS)

    @property
    def converts_for_minimal_form(self) -> bool:
        """As `converts`, where the alternative is one program for each row. Finding out may convert."""
        form = self.form
        if self.converts:
            return True
        discount = _DISCOUNT_IN_MACHINE_WORDS if form.result_bits < 64 else _DISCOUNT
        is_cheap = form.conversion_size <= discount * _COST_OF_A_PROGRAM * len(form.candidate_places)
        return is_cheap or self._converts_on_trial

    @property
    def converts_cheaply(self) -> bool:
        """Whether the other description is known, or sure to take little time. Nothing is tried."""
        form = self.form
        if form.is_converted or form.conversion_size > _CHEAP_CONVERSION:
            return form.is_converted
        return form.conversion_size * self._cost_of_a_product <= _CHEAP_CONVERSION

    @property
    def converts_bearably(self) -> bool:
        """Whether a check can afford the other description. Finding out may convert.

        Work is counted and never timed, so the choice is the same on every machine.
        """
        return self.converts_cheaply or self.converts_for_minimal_form or self._converts_on_long_trial

    @property
    def _cost_of_a_product(self) -> int:
        return (1 + self.form.result_bits // _SHORT_BITS) ** 2

    @cached_property
    def _converts_on_long_trial(self) -> bool:
        numbers = _BEARABLE_NUMBERS + _BEARABLE_NUMBERS_PER_ROW * len(self.form.candidate_places)
        if self.width**2 > numbers:  # the lines of the whole space, with which a cone starts
            return False
        return self.form.converts_within(numbers // (self.width * self._cost_of_a_product))

    @cached_property
    def _converts_on_trial(self) -> bool:
        form, rows = self.form, len(self.form.candidate_places)
        if form.width - 1 - len(form.given.two_sided) <= _LOW_DIMENSION and form.width <= MAX_DIMENSION:
            return form.converts_within(2 * _COST_OF_A_PROGRAM * rows)
        if form.width > _WIDEST_TRIAL or form.result_bits > _MOST_BITS_OF_A_TRIAL:
            return False
        head_start = SMALL_CONVERSION // (2 + form.result_bits // 32)
        return form.converts_within(head_start + _RAYS_PER_ROW_OF_A_TRIAL * rows)

    @property
    def _scans_generators(self) -> bool:
        return self.are_generators or (self.converts and len(self.form.cone) <= 10 * _COST_OF_A_PROGRAM)

    def _spends_on_membership(self, extra_cost: int) -> bool:
        """Once the programs have cost as much as the conversion can, it is the better way."""
        if self._spent_on_membership >= self.conversion_size:
            return False
        self._spent_on_membership += _COST_OF_A_PROGRAM + extra_cost
        return True
