"""The two online double description methods of Kaya and Ulus, in exact or floating-point arithmetic.

`procedures` follows their Procedures 1 to 3, and `variants` the two ways to start. `Run` drives either
method a cut at a time, and `Plan` finds a start for any system of inequalities.

>>> run = Run.modified(Cone.orthant([0, 0]))
>>> step = run.cut_ge([1, 2], 2)
>>> len(step.minus), len(step.new)
(1, 2)
>>> [[str(x) for x in vertex] for vertex in run.vertices]
[['0', '1'], ['2', '0']]
"""

from exactdd.dd.cone import Cone
from exactdd.dd.lists import CAP, INFINITY, AdjacencyLists, EdgeTest, Step
from exactdd.dd.numerics import FORMULAS, BlowUpError, Formula, Numerics
from exactdd.dd.plan import Cut, Plan
from exactdd.dd.procedures import isedge, onlinevert, onlinevert2
from exactdd.dd.run import Run

__all__ = [
    "CAP",
    "FORMULAS",
    "INFINITY",
    "AdjacencyLists",
    "BlowUpError",
    "Cone",
    "Cut",
    "EdgeTest",
    "Formula",
    "Numerics",
    "Plan",
    "Run",
    "Step",
    "isedge",
    "onlinevert",
    "onlinevert2",
]
