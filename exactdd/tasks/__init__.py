"""What a function under test may compute. A task is one file here, behind the interface of `task.py`."""

from exactdd.tasks.case import Case
from exactdd.tasks.contract import Contract, contract_of, supports
from exactdd.tasks.registry import TASKS

__all__ = ["TASKS", "Case", "Contract", "contract_of", "supports"]
