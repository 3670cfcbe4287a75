"""Running an implementation on thousands of seeded cases. docs/stress.md is the manual."""

from exactdd.stress.result import StressResult
from exactdd.stress.run import stress
from exactdd.stress.stored import read_stress
from exactdd.stress.summary import Example, Tally
from exactdd.stress.targets import Command

__all__ = ["Command", "Example", "StressResult", "Tally", "read_stress", "stress"]
