"""Attributes that are computed when first asked for, without making other threads wait."""

import functools
from typing import Any, Self, TypeVar, overload

T = TypeVar("T")


class cached_property(functools.cached_property[T]):
    """Like that of functools, which in Python 3.11 holds one lock for all instances of a class.

    Threads that ask at once each compute the value, under their own limits, and all get the one that
    was stored first. So the function must not change what its instance shares with other threads.

    >>> class Square:
    ...     @cached_property
    ...     def corners(self) -> list[int]:
    ...         return [0, 1, 2, 3]
    >>> square = Square()
    >>> square.corners is square.corners
    True
    """

    @overload
    def __get__(self, instance: None, owner: type[Any] | None = None) -> Self: ...
    @overload
    def __get__(self, instance: object, owner: type[Any] | None = None) -> T: ...
    def __get__(self, instance: object, owner: type[Any] | None = None) -> Self | T:
        if instance is None:
            return self
        stored = instance.__dict__
        assert self.attrname is not None
        if self.attrname in stored:  # by another thread, since Python looked
            return stored[self.attrname]
        return stored.setdefault(self.attrname, self.func(instance))
