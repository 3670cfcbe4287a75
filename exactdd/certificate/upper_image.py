"""The proof of an upper image: preimages, dual solutions, and the agreement of its two descriptions."""

from collections.abc import Sequence
from math import lcm
from typing import Any

from exactdd.arithmetic import IntVector, Vector, homogeneous, integer_vector
from exactdd.certificate import checker
from exactdd.certificate.combinations import feasible_point, nonnegative_weights
from exactdd.certificate.conversion import Json, combination_json, completeness_proof, integers_json, places
from exactdd.formats.json_format import description_json
from exactdd.lp import Bounds, Program, SparseRow
from exactdd.lp.matrix import integers
from exactdd.monitor import progress
from exactdd.polyhedron import integer_form
from exactdd.polyhedron.system import nonzeros
from exactdd.vop import Solution, Vlp, solve, stored


def prove_upper_image(problem: Vlp) -> tuple[Json, Json, Json]:
    """The problem, both descriptions of its upper image as the answer, and the proof."""
    given = stored.to_json(problem, with_names=False)
    checker.read_vlp(given, len(problem.C))  # one beyond the format's limits is not worth solving
    solution, lifted = solve(problem), _Lifted(problem)
    image = solution.upper_image
    answer = description_json(image, "both")
    if image.is_empty:
        return given, answer, {"preimages": [], "duals": [lifted.infeasibility(solution.farkas)]}
    h, v = (checker.Side(answer, "answer", is_h) for is_h in (True, False))
    form = integer_form(image)
    rows, generators = places(form.cone_facets, h), places(form.generators, v)
    proof = {
        "preimages": list(map(integers_json, _preimages(lifted, solution, v))),
        "duals": _duals(lifted, solution, h),
        **completeness_proof(image, h, rows, generators, {"flat": combination_json({})}),
    }
    return given, answer, proof


def _preimages(lifted: "_Lifted", solution: Solution, v: checker.Side) -> list[IntVector]:
    # The run's own solutions reach the vertices, unless lines leave them off to one side.
    vertices = (homogeneous(vertex) for vertex in solution.inner.vertices)
    known = {} if v.two_sided else dict(zip(vertices, solution.solutions))
    generators = v.one_sided + v.both_ways
    preimages: list[IntVector] = []
    for generator in generators:
        progress("preimages", len(preimages), len(generators))
        x = known.get(tuple(generator))
        preimages.append(
            lifted.preimage(generator) if x is None else integer_vector((1, *x, *lifted.no_cone))
        )
    return preimages


def _duals(lifted: "_Lifted", solution: Solution, h: checker.Side) -> list[Any]:
    """The ordering cone is solid, so the image has no equations, and each facet is one of the run's cuts."""
    rows = (integer_vector((cut.b, *(-x for x in cut.a))) for cut in solution.cuts)
    multipliers = dict(zip(rows, solution.duals))
    duals: list[Any] = []
    for facet in h.one_sided[:-1]:
        progress("dual solutions", len(duals), len(h.one_sided) - 1)
        duals.append(lifted.dual(facet[1:], multipliers[tuple(facet)]))
    return duals


class _Lifted:
    """The problem in the variables (x, c), where c gives a vector of the ordering cone, as in the checker."""

    def __init__(self, problem: Vlp) -> None:
        dim, n = len(problem.C), len(problem.bounds)
        added = problem.cone or [[int(i == j) for j in range(dim)] for i in range(dim)]
        self.problem, self.sign, self.no_cone = problem, 1 if problem.sense == "min" else -1, [0] * len(added)
        self.objectives: list[SparseRow] = [
            nonzeros([*row, *(self.sign * ray[i] for ray in added)]) for i, row in enumerate(problem.C)
        ]
        self.normals: list[SparseRow] = [nonzeros([*[0] * n, *row]) for row in problem.dual_cone or ()]
        self.bounds: list[Bounds] = [*problem.bounds, *[(None if self.normals else 0, None)] * len(added)]
        forms = [*self.objectives, *problem.rows]
        self._forms = Program(forms, [(None, None)] * len(forms), self.bounds)

    def preimage(self, generator: list[int]) -> IntVector:
        t, *reached = generator
        y = [value - t * constant for value, constant in zip(reached, self.problem.offset)]

        def scaled(pairs: Sequence[Bounds]) -> list[Bounds]:
            return [(low and low * t, high and high * t) for low, high in pairs]

        rows = [*self.problem.rows, *self.objectives, *self.normals]
        row_bounds = [*scaled(self.problem.row_bounds), *zip(y, y), *[(0, None)] * len(self.normals)]
        return integer_vector([t, *feasible_point(rows, row_bounds, scaled(self.bounds))])

    def dual(self, normal: Sequence[int], multipliers: Vector) -> list[list[Any]]:
        """From multipliers of the problem's rows, which leave those of the variables and of the cone."""
        weights = integers(integer_vector([*normal, *multipliers]))
        weights[len(normal) :] *= -1
        # The program has multiplied each row to integers, so the weights must be divisible by that.
        row_scales = self._forms.row_scales
        weights *= lcm(*row_scales[weights.nonzero()])
        of_rows = (-weights[len(normal) :]).tolist()
        reduced = self._forms.matrix.transposed.times(weights // row_scales).tolist()
        if self.problem.dual_cone:
            n = len(self.problem.bounds)
            reduced[n:] = nonnegative_weights(self.problem.dual_cone, [], reduced[n:])
        # A positive multiplier weighs a lower bound, and a negative one an upper bound.
        return combination_json({2 * i + (x < 0): abs(x) for i, x in enumerate([*of_rows, *reduced]) if x})

    def infeasibility(self, farkas: Vector | None) -> list[list[Any]]:
        for i, (low, high) in enumerate([*self.problem.row_bounds, *self.problem.bounds]):
            if low is not None and high is not None and low > high:
                return combination_json({2 * i: 1, 2 * i + 1: 1})
        return self.dual([0] * len(self.objectives), farkas or ())
