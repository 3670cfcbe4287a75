"""The rays of a kernel that keeps them as plain tuples."""

from exactdd.arithmetic import IntVector


class NamedRays:
    _rays: dict[int, IntVector]

    def __len__(self) -> int:
        return len(self._rays)

    def __contains__(self, name: int) -> bool:
        return name in self._rays

    def names(self) -> list[int]:
        return list(self._rays)

    def ray(self, name: int) -> IntVector:
        return self._rays[name]

    def rays(self) -> list[IntVector]:
        return list(self._rays.values())
