"""The time to check a front of 12 points, as a ratio to the 12 runs of `linprog` that found it.

    python benchmarks/fronts.py [--repeats 3]

The problems have two objectives, 1,000 rows and 600 variables, and five floats of 17 digits in a row. Each
line gives the mean ratio over the repeats, which draw new problems, and the worst one. Building the `Vlp`
is timed with the check.
"""

import argparse
import time
from statistics import mean
from typing import Any

import numpy as np
from measure import machine, print_header, print_row
from scipy import sparse
from scipy.optimize import linprog

import exactdd as xd

ROWS, VARIABLES, PER_ROW, POINTS = 1000, 600, 5, 12


def ratios(seed: int) -> dict[str, float]:
    rng = np.random.default_rng(seed)
    columns = np.concatenate([rng.choice(VARIABLES, PER_ROW, replace=False) for _ in range(ROWS)])
    places = np.repeat(np.arange(ROWS), PER_ROW), columns
    A = sparse.csr_array((-rng.uniform(0.1, 1, ROWS * PER_ROW), places), shape=(ROWS, VARIABLES))
    b, C = -rng.uniform(1, 2, ROWS), rng.uniform(0.1, 1, (2, VARIABLES))

    started = time.perf_counter()
    X = np.array([linprog([w, 1 - w] @ C, A_ub=A, b_ub=b).x for w in np.linspace(0, 1, POINTS)])
    peer, Y = time.perf_counter() - started, X @ C.T

    eps = np.ptp(Y, axis=0).max() / 10
    claims: dict[str, dict[str, Any]] = {
        'eps=, side="inner"': {"vertices": Y, "rays": np.eye(2), "eps": eps, "side": "inner"},
        "nondominated=": {"nondominated": Y},
        "solutions=": {"solutions": X},
    }
    found = {}
    for name, claim in claims.items():
        started = time.perf_counter()
        result = xd.check(xd.Vlp(C, A, b), **claim)
        found[name] = (time.perf_counter() - started) / peer
        if not result:
            raise RuntimeError(f"{name} is not ok:\n{result}")
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    runs = [ratios(seed) for seed in range(parser.parse_args().repeats)]
    print(machine())
    print_header("Claim", "Times linprog, mean", "Worst")
    for name in runs[0]:
        print_row(f"`{name}`", *[f"{summary([run[name] for run in runs]):.1f}" for summary in (mean, max)])


if __name__ == "__main__":
    main()
