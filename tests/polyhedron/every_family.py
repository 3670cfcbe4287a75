"""A few sets from each family of hard inputs, and from each kind of awkward numbers."""

import random

import pytest

from tests.checking.inputs import FAMILIES, drawn
from tests.polyhedron.by_programs import NUMBERS, awkward_sets

every_family = pytest.mark.parametrize("family", [*FAMILIES, *(f"awkward {kind}" for kind in NUMBERS)])


def sets_of(family, count=3):
    """Each with a source of random numbers."""
    if family.startswith("awkward"):
        return [(P, rng) for rng, P, _ in awkward_sets(family.removeprefix("awkward "), 10 * count)]
    return [(P, random.Random(family)) for side in ("vertices", "facets") for P in drawn(side, family, count)]
