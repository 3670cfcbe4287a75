"""Would the double description method survive this polyhedron in floats, and if not, where does it break?"""

from exactdd.crosschecking.all_runs import DEFAULT_BIG_M, CrosscheckReport, crosscheck
from exactdd.crosschecking.results import Disagreement, Divergence, Misplacement, RunResult, RunSettings

__all__ = [
    "DEFAULT_BIG_M",
    "CrosscheckReport",
    "Disagreement",
    "Divergence",
    "Misplacement",
    "RunResult",
    "RunSettings",
    "crosscheck",
]
