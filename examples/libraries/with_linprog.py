"""The methods of SciPy's `linprog` under test: exactdd stress examples/libraries/with_linprog.py:highs"""

from functools import partial

from scipy.optimize import linprog

highs = partial(linprog, method="highs")
highs_ds = partial(linprog, method="highs-ds")
highs_ipm = partial(linprog, method="highs-ipm")
highs_no_presolve = partial(linprog, method="highs", options={"presolve": False})

# SciPy has deprecated these three. They give no multipliers.
simplex = partial(linprog, method="simplex")
revised_simplex = partial(linprog, method="revised simplex")
interior_point = partial(linprog, method="interior-point")
