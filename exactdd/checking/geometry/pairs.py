"""Every pair of a listed point and an exact point that allows it."""

from collections.abc import Iterator, Sequence

import numpy as np

from exactdd.arithmetic import IntVector
from exactdd.checking.geometry.float_copies import Boxes, float_copies
from exactdd.monitor import pulse

# Covers the few roundings in a radius and in the comparison with it.
_MARGIN = 1e-12
_AT_ONCE = 1000


def allowed_pairs(boxes: Boxes, listed: Sequence[IntVector]) -> Iterator[tuple[int, int]]:
    """Places in `listed` and in the centres. Candidates are neighbours along one slanted direction."""
    if not listed:
        return
    centres, dim = boxes.float_centres, boxes.float_centres.shape[1]
    floats = float_copies(listed, dim, boxes.shift)
    # A float copy errs by 2^-53 of its size. This covers both points of a pair, and the sums in the keys.
    errors = (dim + 4) * 2.0**-50 * (np.abs(centres) + boxes.float_radii) + 1e-300
    most, least = boxes.float_radii * (1 + _MARGIN) + errors, boxes.float_radii * (1 - _MARGIN) - errors
    slant = np.cos(np.arange(1, dim + 1) ** 2) / np.median(most, axis=0).clip(1e-100)
    order = (floats @ slant).argsort()
    keys, wanted, reach = (floats @ slant)[order], centres @ slant, most @ np.abs(slant)
    firsts, ends = np.searchsorted(keys, wanted - reach), np.searchsorted(keys, wanted + reach, side="right")
    for start in range(0, len(centres), _AT_ONCE):
        pulse()
        counts = (ends - firsts)[start : start + _AT_ONCE]
        exact = start + np.repeat(np.arange(len(counts)), counts)
        own = order[firsts[exact] + np.arange(len(exact)) - np.repeat(counts.cumsum() - counts, counts)]
        gaps = np.abs(floats[own] - centres[exact])
        near, is_certain = (gaps <= most[exact]).all(axis=1), (gaps <= least[exact]).all(axis=1)
        for i, j, certain in zip(own[near].tolist(), exact[near].tolist(), is_certain[near].tolist()):
            if certain or boxes.holds(j, listed[i]):
                yield i, j
