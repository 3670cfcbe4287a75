"""Section 5 of Kaya and Ulus again, seeded, and the share of float runs that are wrong."""

from exactdd.study.experiments import PAPER_SETS, PARTS, Study, study
from exactdd.study.problems import random_problem

__all__ = ["PAPER_SETS", "PARTS", "Study", "random_problem", "study"]
