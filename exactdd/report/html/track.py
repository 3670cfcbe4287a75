"""One run as the page stores it: for each step that is kept, what changed since the last one."""

import json
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import Any

from exactdd.arithmetic import short_text
from exactdd.dd import CAP, AdjacencyLists, Step
from exactdd.polyhedron import Polyhedron, integer_form
from exactdd.report.html.viewport import Viewport, shown_vector

# What all the runs of a page may spend on steps that need not be kept.
PAGE_BYTES = 4_000_000
# A step lists at most this many coordinates: 1,000 vertices and directions in 3D.
_MOST_COORDINATES = 3000
# Beyond this, only the members that take part in a cut have their slacks listed.
_MOST_SLACKS = 100
_MOST_FACETS = 2000
_GOLDEN = 0x9E3779B1  # 2**32 over the golden ratio, whose multiples spread evenly


def most_members(dim: int) -> int:
    return max(20, _MOST_COORDINATES // max(dim, 3))


@dataclass
class Snapshot:
    """The vertices and directions on view, by number. One without `facets` is no part of the shape.

    `names` replace numbers as labels. `cut` is the step that is shown, whose V⁻ is still on view.
    """

    coordinates: dict[int, Sequence[Any]] = field(default_factory=dict)
    directions: set[int] = field(default_factory=set)
    facets: dict[int, Collection[int]] = field(default_factory=dict)
    names: dict[int, str] = field(default_factory=dict)
    cut: Step | None = None

    @classmethod
    def of_lists(cls, lists: AdjacencyLists) -> "Snapshot":
        return cls({**lists.vertices, **lists.directions}, set(lists.directions), dict(lists.facets_of))

    @classmethod
    def of_step(cls, step: Step) -> "Snapshot":
        before, after = cls.of_lists(step.before), cls.of_lists(step.after)
        return cls(
            before.coordinates | after.coordinates,
            before.directions | after.directions,
            before.facets | after.facets,
            cut=step,
        )

    def find(self, vector: Sequence[Any] | None, is_direction: bool) -> int | None:
        """The first member with just these coordinates."""
        alike = (v for v in self.coordinates if (v in self.directions) == is_direction)
        return next((v for v in alike if tuple(self.coordinates[v]) == vector), None)


class Numbering:
    """Gives the members and facets of polyhedra numbers that last from one to the next. Both start at 1."""

    def __init__(self) -> None:
        self._members: dict[Hashable, int] = {}
        self._facets: dict[Hashable, int] = {}

    def snapshot(self, polyhedron: Polyhedron) -> Snapshot:
        members = [(False, v) for v in polyhedron.vertices] + [(True, ray) for ray in polyhedron.rays]
        numbers = [self._members.setdefault(member, len(self._members) + 1) for member in members]
        snapshot = Snapshot({v: vector for v, (_, vector) in zip(numbers, members)})
        snapshot.directions = set(numbers[len(polyhedron.vertices) :])
        is_small = len(members) <= most_members(polyhedron.ambient_dim)
        if members and is_small and len(integer_form(polyhedron).facets) <= _MOST_FACETS:
            facets = [self._facets.setdefault(row, len(self._facets) + 1) for row in polyhedron.facets]
            for v, places in zip(numbers, polyhedron.incidence):
                snapshot.facets[v] = [facets[i] for i in places] + [CAP] * (v in snapshot.directions)
        return snapshot


class Track:
    """Collects the frames of one run, until its share of the page is spent."""

    def __init__(
        self, title: str, viewport: Viewport, budget: int, lines: Iterable[Any] = (), is_flat: bool = False
    ) -> None:
        self.frames: list[dict[str, Any]] = []
        self.data: dict[str, Any] = {
            "title": title,
            "lines": [viewport.direction(line) for line in lines],
            "flat": is_flat,
            "frames": self.frames,
        }
        self._viewport, self._budget = viewport, budget
        self._listed: dict[int, list[int] | None] = {}
        self._stale: list[int] = []

    @property
    def has_room(self) -> bool:
        return self._budget > 0

    def add(self, number: int, snapshot: Snapshot, marked: Collection[int] = (), **more: Any) -> None:
        """Of a snapshot that is too large, the `marked` members and those at the cut are kept first."""
        step, limit = snapshot.cut, most_members(len(self._viewport.centre))
        active = [*marked, *(chain(step.minus, step.zero, step.new) if step else ())]
        kept = islice(dict.fromkeys(chain(active, _spread(snapshot.coordinates, limit))), limit)
        listed = {v: sorted(snapshot.facets[v]) if v in snapshot.facets else None for v in kept}
        frame = {
            "step": number,
            "put": {v: self._member(snapshot, v) for v in listed if v not in self._listed},
            "lists": {v: on for v, on in listed.items() if on is not None and on != self._listed.get(v)},
            "drop": self._stale + [v for v in self._listed if v not in listed],
            **more,
        }
        if len(listed) < len(snapshot.coordinates) or (listed and not snapshot.facets):
            frame["total"] = len(snapshot.coordinates)
        if step:
            frame["cut"] = _cut(step, listed.keys(), active)
        self._listed, self._stale = listed, []
        self._budget -= len(json.dumps(frame))
        self.frames.append(frame)

    def restart(self) -> None:
        """The next frame numbers its members anew."""
        self._stale, self._listed = list(self._listed), {}

    def hold(self, number: int, text: str = "") -> None:
        """From this step on, the page shows the last frame, with this remark."""
        self.data["hold"] = {"step": number, "text": text}

    def _member(self, snapshot: Snapshot, v: int) -> dict[str, Any]:
        vector = snapshot.coordinates[v]
        name = {"name": snapshot.names[v]} if v in snapshot.names else {}
        return {
            **self._viewport.place(vector, v in snapshot.directions),
            "text": shown_vector(vector),
            **name,
        }


def _spread(members: Collection[int], limit: int) -> Iterable[int]:
    """Neighbouring numbers lie close together, so the first few would show one corner of the set."""
    return members if len(members) <= limit else sorted(members, key=lambda v: v * _GOLDEN % 2**32)


def _cut(step: Step, listed: Collection[int], active: Sequence[int]) -> Mapping[str, Any]:
    """V⁺ is whatever is in none of the other lists."""
    crossed = [(*pair, v) for pair, v in step.edges.items() if all(end in listed for end in (*pair, v))]
    with_slack = listed if len(listed) <= _MOST_SLACKS else [*active, *(edge[0] for edge in crossed)]
    classes = {"zero": step.zero, "minus": step.minus, "new": step.new, "coincident": step.coincident}
    return {
        **{name: [v for v in members if v in listed] for name, members in classes.items()},
        "counts": {"plus": len(step.plus), **{name: len(members) for name, members in classes.items()}},
        "edges": len(step.edges),
        "crossed": crossed,
        "slacks": {v: short_text(step.slacks[v], 3) for v in with_slack if v in step.slacks and v in listed},
        "facet": step.facet,
        "empty": not step.after.vertices,
    }
