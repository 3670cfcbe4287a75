"""The modified method is the standard method in the limit of large M, with M as a symbol."""

# %%
import operator
from dataclasses import replace
from functools import total_ordering

import sympy

from exactdd import dd
from exactdd.teaching.plain import confirm, dot, point, print_table

M = sympy.Symbol("M")
FUNCTIONS = sympy.QQ.frac_field(M)


def _lifted(operation):
    return lambda self, other: Eventually(operation(self.value, Eventually(other).value))


@total_ordering
class Eventually:
    """A rational function of M. One is less than another if it is so for all large M."""

    def __init__(self, value):
        if isinstance(value, Eventually):
            value = value.value
        self.value = value if FUNCTIONS.of_type(value) else FUNCTIONS.from_sympy(sympy.sympify(value))

    __add__, __sub__ = _lifted(operator.add), _lifted(operator.sub)
    __mul__, __truediv__ = _lifted(operator.mul), _lifted(operator.truediv)
    __rmul__ = __mul__

    def __lt__(self, other):
        difference = (self - other).value
        return difference.numer.LC * difference.denom.LC < 0

    def __eq__(self, other):
        return not (self - other).value

    def __hash__(self):
        return hash(self.value)


def formulas(vertex):
    return tuple(sympy.expand(FUNCTIONS.to_sympy(x.value)) for x in vertex)


def symbolic(vector):
    return tuple(map(sympy.sympify, vector))


def far_end(v, z, cone):
    """Where the ray from v along z meets the cap."""
    reach = (M - cone.height(v)) / dot(cone.cap_normal, z)
    return tuple(sympy.expand(x + reach * y) for x, y in zip(v, z))


# %%
def check_formula():
    """A cut across the edge from v to its artificial end w gives a point in which M cancels."""
    a, v, z = (sympy.symbols(f"{letter}1:4") for letter in "avz")
    b, height = sympy.symbols("b h")
    w = [x + (M - height) * y for x, y in zip(v, z)]
    s_v, s_w = dot(a, v) - b, dot(a, w) - b
    standard = [p + s_w / (s_w - s_v) * (q - p) for p, q in zip(w, v)]
    modified = [x - s_v / dot(a, z) * y for x, y in zip(v, z)]
    confirm(all(sympy.cancel(p - q) == 0 for p, q in zip(standard, modified)), "M cancels from a new vertex")
    confirm(sympy.limit(s_w / M, M, sympy.oo).equals(dot(a, z)), "the slack of w, over M, tends to a·z")
    print("For symbolic a, b, v and z: M cancels from the new vertex, and s(w)/M tends to a·z.")


check_formula()


# %%
def compare(cone, cuts):
    """Run `onlinevert` itself on functions of M, beside `onlinevert2` on numbers."""
    corners = [cone.apex, *(far_end(cone.apex, z, cone) for z in cone.directions)]
    start = {i: tuple(map(Eventually, corner)) for i, corner in enumerate(corners)}
    capped = replace(dd.Run.standard(cone, 1).lists, vertices=start)
    modified = dd.Run.modified(cone)
    for a, b in cuts:
        capped = dd.onlinevert(capped, a, b).after
        lists = modified.cut_ge(a, b).after
        real = {formulas(x) for v, x in capped.vertices.items() if v not in capped.artificial}
        artificial = {formulas(capped.vertices[w]) for w in capped.artificial}
        confirm(real == {symbolic(v) for v in modified.vertices}, "both methods have the same real vertices")

        unbounded_edges = [
            (lists.vertices[v], lists.directions[z])
            for v in lists.vertices
            for z in lists.directions
            if dd.isedge(lists, v, z) is not None
        ]
        ends = {far_end(v, z, cone): (v, z) for v, z in unbounded_edges}
        confirm(artificial == set(ends), "the artificial vertices are the ends of the unbounded edges")
        limit_of = {w: tuple(sympy.limit(x / M, M, sympy.oo) for x in w) for w in ends}
        directions = {tuple(x / dot(cone.cap_normal, z) for x in z) for z in lists.directions.values()}
        confirm(set(limit_of.values()) == {symbolic(z) for z in directions}, "w/M tends to z")

    print("\nAfter " + " and ".join(f"{point(a)}·x >= {b}" for a, b in cuts))
    rows = [[point(w), point(v), point(limit_of[w])] for w, (v, _) in ends.items()]
    print_table(["artificial vertex w", "its real neighbour", "limit of w/M"], sorted(rows))


compare(dd.Cone.orthant([0, 0, 0]), [((1, 2, 0), 2), ((1, 1, 1), 3)])
compare(dd.Cone.orthant([0, 0]), [((1, 1), 2), ((2, -1), 1)])  # the second cut removes a direction
