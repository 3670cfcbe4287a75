"""Algorithm 1 for convex problems. CVXPY solves the scalar problems in floats; the polyhedra are exact."""

from exactdd.vop.convex.arguments import solve_convex

__all__ = ["solve_convex"]
