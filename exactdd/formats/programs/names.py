"""What the names of a program's variables suggest about its coordinates."""

import re
from collections.abc import Collection, Iterable, Mapping

from exactdd.formats.source import Source
from exactdd.polyhedron import Bounds

# As Gurobi, Pyomo and PuLP name it.
CONSTANT_NAME = re.compile(r"constant\d*|one_var_constant|__dummy", re.IGNORECASE)

_INDEXED = re.compile(r"([^0-9]+)[0-9]{1,9}(?:[_,#()\[\]]+[0-9]{1,9})*[_)\]]*")


def doubt_coordinates(source: Source, bounds: Mapping[str, Bounds], row_names: Collection[str]) -> None:
    """Warn where the coordinates may not be those that the file's author has in mind."""
    if not _is_in_expected_order(bounds):
        shown = ", ".join(name[:20] for name in list(bounds)[:12]) + ", ..." * (len(bounds) > 12)
        source.warn(None, f"the coordinates are in the order in which the file first names them: {shown}")
    slacks = {"CPLEX or Gurobi": {f"{start}{row}" for row in row_names for start in ("Rg", "MPS_Rg")}}
    slacks["GLPK"] = {name for name in bounds if name.startswith("~r_")}
    for tool, names in slacks.items():
        if slack := next((name for name in bounds if name in names), None):
            source.warn(
                None,
                f"{tool} writes a row with two bounds as one more variable, {slack[:20]}, which is read as a "
                "coordinate: have it write MPS to avoid that",
            )
    for name, (low, high) in bounds.items():
        if CONSTANT_NAME.fullmatch(name) and low == high is not None:
            source.warn(None, f"{name} may only carry an objective's constant, but is read as a coordinate")


def _is_in_expected_order(names: Iterable[str]) -> bool:
    """Names such as x, y, z, or x_1_, x_2_, or x(1,1), x(1,2) suggest an order of their own."""
    last: dict[str, list[int]] = {}
    for name in names:
        if name in ("x", "y", "z", "X", "Y", "Z"):
            stem, place = "", [ord(name.lower())]
        elif indexed := _INDEXED.fullmatch(name):
            stem, place = indexed[1], list(map(int, re.findall("[0-9]+", name)))
        else:
            continue
        if place < last.get(stem, []):
            return False
        last[stem] = place
    return True
