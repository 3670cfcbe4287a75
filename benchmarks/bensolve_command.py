"""bensolve as a command, for solve.py: python benchmarks/bensolve_command.py PROBLEM.json primal|dual

The file holds the attributes of benpy's problem. Nothing of exactdd is loaded, so none of it counts here.
"""

import json
import sys
import time
from pathlib import Path

import benpy
import numpy as np

file, algorithm = sys.argv[1:]
problem = benpy.vlpProblem()
for name, value in json.loads(Path(file).read_text()).items():
    setattr(problem, name, np.array(value) if name.isupper() else value)
problem.options = {
    **problem.default_options,
    "message_level": 0,
    "alg_phase1": algorithm,
    "alg_phase2": algorithm,
}
started = time.perf_counter()
solution = benpy.solve(problem)
print("measured:", time.perf_counter() - started, sum(solution.Primal.vertex_type))
