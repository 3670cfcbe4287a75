"""Families of hard inputs, what an implementation accepts of them, and the shrinking of a failure."""

from exactdd.audit.families.case import TASKS, TRAITS, Case, Task
from exactdd.audit.families.choices import Choices, SeededChoices
from exactdd.audit.families.contract import Contract, contract_of, supports
from exactdd.audit.families.cuts import CutSequence, draw_cuts
from exactdd.audit.families.drawing import FAMILIES, draw_case, seeded_case, select_families
from exactdd.audit.families.shrinking import complexity, shrink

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
