"""The remarks by which lrs says that its list is not the whole of one polyhedron."""

import re

from exactdd.formats.source import Source

_PARTIAL = {
    r"Tree truncated at each new vertex": "truncate",
    r"Tree truncated at depth *(?P<depth>\d{1,9})": "maxdepth",
    r"Maximum number of output lines *= *(?P<rows>\d{1,9})": "maxoutput",
    r"(Lower|Upper) bound on objective function": "bound",
    r"mindepth +[1-9]": "mindepth",
    r"maxcobases\b": "maxcobases",
    r"restart V#": "restart",
    r"countonly\b": "countonly",
}
_REMARK = re.compile(r'(?m)^[ \t"]*\*(.*)')


def refuse_partial_list(source: Source, row_count: int) -> None:
    remarks = "\n".join(_REMARK.findall(source.text))
    if re.search(r"(?m)^Voronoi Diagram", remarks) and not re.search(r"(?m)^[ \t]*V-repr", source.text):
        raise source.error(
            None,
            "holds the Voronoi vertices and rays that lrs found, which describe no one polyhedron: run lrs "
            "without voronoi, or put a line V-representation before 'begin' to read them as generators",
        )
    for pattern, option in _PARTIAL.items():
        notice = re.search(f"(?m)^{pattern}", remarks)
        if notice is None:
            continue
        # lrs prints these two whether or not it met the limit.
        if option == "maxoutput" and row_count < int(notice["rows"]):
            continue
        reached = re.search(r"Tree Depth= *(\d{1,9})", remarks)
        if option == "maxdepth" and reached and int(reached[1]) < int(notice["depth"]):
            continue
        raise source.error(
            None,
            f"lrs ran with {option}, so its list may be cut short (truncated): run it without, or delete the "
            f"remark '*{notice[0]}' to read this partial list as it is",
        )
