"""The source of every decision that a family makes: a seed here, Hypothesis in `exactdd.testing`.

Generators are written so that values nearer zero, and shorter lists, give simpler cases.
"""

import random
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import TypeVar

T = TypeVar("T")


class Choices(ABC):
    @abstractmethod
    def integer(self, low: int, high: int) -> int:
        """Both ends included."""

    def several(self, least: int, most: int, make: Callable[["Choices"], T]) -> list[T]:
        return [make(self) for _ in range(self.integer(least, most))]

    def one_of(self, options: Sequence[T]) -> T:
        return options[self.integer(0, len(options) - 1)]

    def one_in(self, count: int) -> bool:
        return self.integer(1, count) == count

    def vector(self, length: int, low: int, high: int) -> list[int]:
        return [self.integer(low, high) for _ in range(length)]

    def nonzero_vector(self, length: int, bound: int) -> list[int]:
        vector = self.vector(length, -bound, bound)
        return vector if any(vector) else [1, *vector[1:]]

    def shuffled(self, items: Sequence[T]) -> list[T]:
        rest = list(items)
        return [rest.pop(self.integer(0, len(rest) - 1)) for _ in items]


class SeededChoices(Choices):
    def __init__(self, seed: str) -> None:
        self._random = random.Random(seed)

    def integer(self, low: int, high: int) -> int:
        # Of the methods of Random, only `random` is promised to stay the same in every Python.
        return low + int(self._random.random() * (high - low + 1))
