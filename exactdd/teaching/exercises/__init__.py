"""An exercise is a function from a seeded generator to a question. Each lesson's page names its own."""

from collections.abc import Callable
from random import Random

from exactdd.teaching.by_hand import ByHand
from exactdd.teaching.exercises import (
    benson,
    certificates,
    one_cut,
    procedures,
    rounding,
    traps,
    unbounded,
    verdicts,
)
from exactdd.teaching.in_code import InCode

MAKERS: dict[str, Callable[[Random], ByHand | InCode]] = {
    "sort-vertices": one_cut.sort_vertices,
    "new-vertices": one_cut.new_vertices,
    "update-lists": one_cut.update_lists,
    "find-edges": one_cut.find_edges,
    "isedge": procedures.isedge,
    "onlinevert": procedures.onlinevert,
    "far-ends": unbounded.far_ends,
    "cut-directions": unbounded.cut_directions,
    "onlinevert2": procedures.onlinevert2,
    "valid-m": unbounded.valid_m,
    "lost-digits": rounding.lost_digits,
    "unbounded-edges": unbounded.unbounded_edges,
    "count-tests": unbounded.count_tests,
    "is-it-empty": traps.is_it_empty,
    "m-on-the-way": traps.m_on_the_way,
    "stored-rows": traps.stored_rows,
    "benson-step": benson.one_step,
    "benson-gap": benson.gap,
    "rounded-corner": rounding.rounded_corner,
    "shrink": rounding.shrink,
    "read-certificate": certificates.read_certificate,
    "find-the-gap": certificates.find_the_gap,
    "allowance": verdicts.allowance,
    "three-verdicts": verdicts.three_verdicts,
}
