"""The proof of an upper image: preimages, dual solutions, and the agreement of its two descriptions."""

from typing import Any

from exactdd.arithmetic import IntVector, Rational, dot, integer_vector, number_text
from exactdd.certificate import checker
from exactdd.certificate.combinations import feasible_point, optimum
from exactdd.certificate.conversion import Json, combination_json, completeness_proof, places
from exactdd.formats import vlp
from exactdd.formats.json_format import description_json
from exactdd.lp import Bounds, Infeasible, Program, Scaled, Solver, SparseRow
from exactdd.monitor import progress
from exactdd.polyhedron import Polyhedron, integer_form
from exactdd.vop import Vlp, solve


def prove_upper_image(problem: Vlp) -> tuple[Json, Json, Json]:
    """The problem, both descriptions of its upper image as the answer, and the proof."""
    image = solve(problem).upper_image
    answer, lifted = description_json(image, "both"), _Lifted(problem)
    if image.is_empty:
        return vlp.to_json(problem), answer, {"preimages": [], "duals": [lifted.infeasibility()]}
    h, v = (checker.read_side(answer, "answer", is_h) for is_h in (True, False))
    facets, duals = [*h.one_sided[:-1], *_both_ways(h.two_sided)], list[Any]()
    for facet in facets:
        progress("dual solutions", len(duals), len(facets))
        duals.append(lifted.dual(facet))
    preimages = [[number_text(x) for x in z] for z in _preimages(lifted, image, h, v)]
    form = integer_form(image)
    agreement = completeness_proof(image, places(form.cone_facets, h), places(form.generators, v))
    proof = {"preimages": preimages, "duals": duals, "flat": combination_json({}), **agreement}
    return vlp.to_json(problem), answer, proof


def _both_ways(vectors: list[list[int]]) -> list[list[int]]:
    return vectors + [[-x for x in vector] for vector in vectors]


def _preimages(lifted: "_Lifted", image: Polyhedron, h: checker.Side, v: checker.Side) -> list[IntVector]:
    generators, found = [*v.one_sided, *_both_ways(v.two_sided)], list[IntVector]()
    for generator in generators:
        progress("preimages", len(found), len(generators))
        if generator[0] and not image.lines:
            # The sum of its facets exposes a vertex, and the solver can start from its last basis.
            tight = [row for row in h.one_sided if not dot(row, generator)]
            found.append(lifted.minimizer([sum(column) for column in zip(*tight)]))
        else:
            found.append(lifted.preimage(generator))
    return found


class _Lifted:
    """The problem in the variables (x, c), where c gives a vector of the ordering cone, as in the checker."""

    def __init__(self, problem: Vlp) -> None:
        dim, m, n = len(problem.C), len(problem.rows), len(problem.bounds)
        unit = [[int(i == j) for j in range(dim)] for i in range(dim)]
        added, sign = problem.cone or unit, 1 if problem.sense == "min" else -1
        normals = [tuple((j, x) for j, x in enumerate(row, n) if x) for row in problem.dual_cone or ()]
        self.objectives = [[*row, *(sign * ray[i] for ray in added)] for i, row in enumerate(problem.C)]
        self.rows: list[SparseRow] = [*problem.rows, *normals]
        self.row_bounds: list[Bounds] = [*problem.row_bounds, *[(0, None)] * len(normals)]
        self.bounds: list[Bounds] = [*problem.bounds, *[(None if normals else 0, None)] * len(added)]
        # The checker counts the rows of A, then the variables, then the cone's constraints.
        self._row_numbers = [*range(m), *range(m + n, m + n + len(normals))]
        self._column_numbers = range(m, m + len(self.bounds))
        self._solver = Solver(Program(self.rows, self.row_bounds, self.bounds))

    def minimizer(self, row: list[int]) -> IntVector:
        point = optimum(self._solver.minimize(self._cost(row))).point
        return integer_vector([point.denominator, *point.numerators])

    def preimage(self, generator: list[int]) -> IntVector:
        t, *y = generator

        def scaled(pairs: list[Bounds]) -> list[Bounds]:
            return [
                (None if low is None else low * t, None if high is None else high * t) for low, high in pairs
            ]

        rows = [*self.rows, *(tuple((j, x) for j, x in enumerate(row) if x) for row in self.objectives)]
        return integer_vector(
            [t, *feasible_point(rows, [*scaled(self.row_bounds), *zip(y, y)], scaled(self.bounds))]
        )

    def dual(self, row: list[int]) -> list[list[Any]]:
        cost = self._cost(row)
        return self._combination(cost, optimum(self._solver.minimize(cost)).multipliers)

    def infeasibility(self) -> list[list[Any]]:
        numbers = [*self._row_numbers, *self._column_numbers]
        for number, (low, high) in zip(numbers, [*self.row_bounds, *self.bounds]):
            if low is not None and high is not None and low > high:
                return combination_json({2 * number: 1, 2 * number + 1: 1})
        cost = (0,) * len(self.bounds)
        outcome = self._solver.minimize(cost)
        if not isinstance(outcome, Infeasible) or outcome.farkas is None:
            raise RuntimeError("infeasibility could not be proved, which is a bug in exactdd")
        return self._combination(cost, outcome.farkas)

    def _cost(self, row: list[int]) -> IntVector:
        return integer_vector([dot(row[1:], column) for column in zip(*self.objectives)])

    def _combination(self, cost: IntVector, multipliers: Scaled) -> list[list[Any]]:
        """A positive multiplier or reduced cost weighs a lower bound, and a negative one an upper bound."""
        reduced: list[Rational] = [x * multipliers.denominator for x in cost]
        for weight, row in zip(multipliers.numerators, self.rows):
            for j, x in row if weight else ():
                reduced[j] -= weight * x
        signed = [*zip(self._row_numbers, multipliers.numerators), *zip(self._column_numbers, reduced)]
        return combination_json({2 * number + (x < 0): abs(x) for number, x in sorted(signed) if x})
