"""Would the double description method survive this polyhedron in floats, and if not, where does it break?"""

from exactdd.audit.crosscheck.main import DEFAULT_BIG_M, crosscheck
from exactdd.audit.crosscheck.results import CrosscheckReport, Disagreement, Divergence, RunResult, Settings

__all__ = [
    "DEFAULT_BIG_M",
    "CrosscheckReport",
    "Disagreement",
    "Divergence",
    "RunResult",
    "Settings",
    "crosscheck",
]
