"""Running an implementation on thousands of seeded cases. docs/stress.md is the manual."""

from exactdd.audit.stress.run import stress
from exactdd.audit.stress.summary import Example, StressResult, Tally
from exactdd.audit.stress.targets import Command

__all__ = ["Command", "Example", "StressResult", "Tally", "stress"]
