"""Families of hard inputs, what an implementation accepts of them, and the shrinking of a failure."""

from exactdd.cases.case import TASKS, TRAITS, Case, Task
from exactdd.cases.choices import Choices, SeededChoices
from exactdd.cases.contract import Contract, contract_of, supports
from exactdd.cases.cuts import CutSequence, draw_cuts
from exactdd.cases.drawing import FAMILIES, draw_case, seeded_case, select_families
from exactdd.cases.shrinking import complexity, shrink

__all__ = [
    "FAMILIES",
    "TASKS",
    "TRAITS",
    "Case",
    "Choices",
    "Contract",
    "CutSequence",
    "SeededChoices",
    "Task",
    "complexity",
    "contract_of",
    "draw_case",
    "draw_cuts",
    "seeded_case",
    "select_families",
    "shrink",
    "supports",
]
