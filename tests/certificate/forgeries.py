"""Files that the checker must reject, each with a part of its message."""

import gzip
import json
from pathlib import Path

FIXTURES = Path(__file__).parent / "fixtures"
DROP = object()


def fixture(name):
    return json.loads((FIXTURES / f"{name}.json").read_text())


def edited(name, edits):
    """A fixture with new values at dotted paths. An index one past the end of a list appends."""
    certificate = fixture(name)
    for path, value in edits.items():
        *parents, last = (int(key) if key.isdigit() else key for key in path.split("."))
        home = certificate
        for key in parents:
            home = home[key]
        if value is DROP:
            del home[last]
        elif isinstance(home, list) and last == len(home):
            home.append(value)
        else:
            home[last] = value
    return certificate


SQUARE = (FIXTURES / "square.json").read_bytes()
NO_FLAT = [[], []]
THREE_CORNERS = {"answer.vertices.3": DROP, "proof.points": [0, 1, 2], "proof.faces.0.1": 0}
ORIGIN_WITH_A_ROW = {
    "problem": {"ambient_dim": 1, "vertices": [[0]]},
    "answer": {"ambient_dim": 1, "A": [[1]], "b": [0], "A_eq": [[1]], "b_eq": [0]},
    "proof.points": [0],
    "proof.faces": [[[], 0, [1]]],
}

RAW = [
    ("nothing", b"", "not valid JSON"),
    ("cut short", SQUARE[:100], "not valid JSON"),
    ("not text", b"\xff\xfe\xfd", "not valid JSON"),
    ("deep nesting", b"[" * 200_000, "not valid JSON"),
    ("gzip cut short", gzip.compress(SQUARE)[:-12], "not valid JSON or gzip"),
    ("gzip damaged", gzip.compress(SQUARE)[:10] + b"\xff" * 50, "not valid JSON or gzip"),
    ("gzip with a wrong sum", gzip.compress(SQUARE)[:-8] + bytes(8), "not valid JSON or gzip"),
    ("gzip bomb", gzip.compress(SQUARE + b" " * 2**20) + gzip.compress(b" " * 2**20) * 40, "grows too much"),
    ("a list", b"[]", "must be a JSON object"),
    ("key twice", SQUARE.replace(b'"b":', b'"b": [0, 0, 9, 9], "b":'), "given twice"),
    ("hostile exponent", SQUARE.replace(b'"1"', b"1e999999999", 1), "a number must be"),
    ("endless index", SQUARE.replace(b'"points": [', b'"points": [' + b"9" * 5000 + b","), "not an integer"),
]

EDITED = [
    # The shape of the file
    ("other format", "square", {"format": "vipr"}, "the format must be"),
    ("later version", "square", {"version": 2}, "the version must be 1"),
    ("Boolean version", "square", {"version": True}, "the version must be 1"),
    ("no proof", "square", {"proof": DROP}, "'proof' is missing"),
    ("empty proof", "square", {"proof": {}}, "'flat' is missing"),
    ("null proof", "square", {"proof": None}, "must be a JSON object"),
    ("null answer", "square", {"answer": None}, "must be a JSON object"),
    ("null problem", "square", {"problem": None}, "must be a JSON object"),
    ("unproved remark", "square", {"answer.dim": 7}, "'dim' does not belong"),
    ("terminal escape", "square", {"\x1b[2J": 1}, "'\\x1b[2J' does not belong"),
    ("both sides in the problem", "square", {"problem.vertices": [[5, 5]]}, "does not belong"),
    ("both sides in the answer", "square", {"answer.A": [[1, 1]], "answer.b": [0]}, "does not belong"),
    ("a name that other readers know", "square", {"problem.Aeq": [[1, 0]]}, "does not belong"),
    ("no description", "square", {"answer": {"ambient_dim": 2}}, "has none of the keys"),
    ("huge dimension", "empty-generators", {"problem.ambient_dim": 10**30}, "from 1 to 5000"),
    ("no dimension", "empty-generators", {"problem.ambient_dim": 0}, "from 1 to 5000"),
    ("float dimension", "square", {"problem.ambient_dim": 2.0}, "from 1 to 5000"),
    ("two dimensions", "empty-inequalities", {"answer.ambient_dim": 3}, "not the problem's"),
    ("short row", "square", {"problem.A.3": ["0"]}, "has 1 entries, not 2"),
    ("row without its bound", "square", {"problem.A.4": ["1", "1"]}, "has 4 entries, not 5"),
    ("text for a row", "square", {"answer.vertices.1": "01"}, "must be a list"),
    *(
        (f"{bad!r:.20} for a number", "square", {"answer.vertices.3.0": bad}, "a number must be")
        for bad in (1.0, True, None, [1], "1e999999999", "1/0", "1/-1", "1_0", "1\n", " 1", "١", "", "nan")
    ),
    ("long numerator", "square", {"problem.b.0": "0" * 100_001}, "too many digits"),
    ("long denominator", "square", {"problem.b.0": "0/" + "1" * 100_001}, "too many digits"),
    *(
        (f"{bad!r} at {path}", "flat", {path: bad}, message)
        for path in (
            "proof.points.1",
            "proof.faces.0.0.0",
            "proof.faces.0.1",
            "proof.faces.0.2.1",
            "proof.flat.0.1",
        )
        for bad, message in (
            (-1, "range"),
            (99, "range"),
            (1.0, "integer"),
            (True, "integer"),
            ("1", "integer"),
        )
    ),
    ("repeated point", "square", {"proof.points.4": 0}, "repeated"),
    ("repeated wall", "square", {"proof.faces.0.2.4": 0}, "repeated"),
    ("short face", "square", {"proof.faces.0.2": DROP}, "has 2 entries, not 3"),
    ("unknown side", "square", {"proof.side": "both"}, "proof.side"),
    # Containment
    (
        "vertex moved out",
        "square",
        {"answer.vertices.3.0": "1000001/1000000"},
        "vertices[3] violates problem.A[2]",
    ),
    ("vertex added outside", "square", {"answer.vertices.4": [2, 2]}, "vertices[4] violates"),
    ("ray added", "square", {"answer.rays": [[1, 0]]}, "rays[0] violates"),
    ("line added", "square", {"answer.lines": [[1, 0]]}, "a line crosses"),
    ("row tightened", "square", {"problem.b.2": "1/2"}, "violates"),
    ("facet moved in", "hull", {"answer.b.2": "1/2"}, "violates answer.A[2]"),
    ("equation moved", "flat", {"problem.b_eq.0": 1}, "violates an equation"),
    ("line off an equation", "line", {"problem.A_eq": [[0, 1]], "problem.b_eq": [0]}, "violates an equation"),
    # Completeness
    ("vertex dropped", "square", {"answer.vertices.3": DROP}, "out of range"),
    ("vertex dropped neatly", "square", THREE_CORNERS, "may be missing"),
    (
        "vertex dropped with its walls",
        "square",
        {**THREE_CORNERS, "proof.faces.0.2": [0, 1]},
        "no facet avoids",
    ),
    (
        "vertex dropped, other side",
        "square",
        {"answer.vertices.3": DROP, "proof.side": "inequalities", "proof.faces": [[[], 0, [0, 1, 2]]]},
        "no second facet",
    ),
    (
        "ray dropped neatly",
        "unbounded",
        {"answer.rays.1": DROP, "proof.points.3": DROP, "proof.faces.0.1": 2},
        "may be missing",
    ),
    (
        "facet dropped neatly",
        "hull",
        {"answer.A.3": DROP, "answer.b.3": DROP, "proof.faces.0.2.3": DROP},
        "no second facet",
    ),
    ("vertex moved in", "square", {"answer.vertices.3": ["1/2", "1"]}, "may be missing"),
    ("row loosened", "square", {"problem.b.2": "2"}, "no second facet"),
    ("no faces", "square", {"proof.faces": []}, "not among the faces"),
    ("inner face dropped", "degenerate", {"proof.faces.0": DROP}, "no second facet"),
    (
        "faces out of order",
        "degenerate",
        {"proof.faces": fixture("degenerate")["proof"]["faces"][::-1]},
        "no second facet",
    ),
    ("face as its own facet", "flat", {"proof.faces.0.2.2": 0}, "holds the whole face"),
    (
        "one edge for the square",
        "square",
        {"answer.vertices": [[0, 0], [0, 1]], "proof.points": [0, 1], "proof.faces": [[[], 0, [1, 3]]]},
        "reach rank 2 of 3",
    ),
    ("line dropped", "line", {"answer.lines": []}, "dimension"),
    ("equation dropped", "implied-line", {"answer.A_eq": [], "answer.b_eq": []}, "dimension"),
    # Flatness and emptiness
    ("strip called a segment", "flat", {"problem.b.0": 1}, "do not cancel"),
    ("flatness not shown", "flat", {"proof.flat": NO_FLAT}, "dimension"),
    ("negative weight", "flat", {"problem.A.1": [0, 1, 0], "proof.flat.1.1": -1}, "not positive"),
    ("zero weight", "square", {"answer.vertices": [], "proof": {"flat": [[4], [0]]}}, "not positive"),
    ("called empty", "square", {"answer.vertices": [], "proof": {"flat": NO_FLAT}}, "force t = 0"),
    (
        "called empty with weights",
        "square",
        {"answer.vertices": [], "proof": {"flat": [[0, 2, 4], [1, 1, 1]]}},
        "do not cancel",
    ),
    (
        "flat set called empty",
        "flat",
        {"answer.vertices": [], "proof": {"flat": [[0, 1], [1, 1]]}},
        "force t = 0",
    ),
    ("empty set loosened", "empty-inequalities", {"problem.b.1": 0}, "do not cancel"),
    ("hull called empty", "empty-generators", {"problem.vertices": [[0, 0]]}, "is missing"),
    ("origin called empty", "empty-generators", {"problem.vertices": DROP}, "is missing"),
    ("plane for the empty set", "empty-generators", {"answer.b.0": 1}, "not the empty one"),
    ("empty set with a ray", "empty-inequalities", {"answer.rays": [[0, 1]]}, "not the empty one"),
    ("empty set with a line", "empty-inequalities", {"answer.lines": [[0, 1]]}, "not the empty one"),
    # Minimality
    ("centre added", "square", {"answer.vertices.4": ["1/2", "1/2"]}, "vertices[4] is redundant"),
    ("point on an edge added", "square", {"answer.vertices.4": ["1/2", 0]}, "vertices[4] is redundant"),
    ("vertex twice", "square", {"answer.vertices.4": ["2/2", 1]}, "is redundant"),
    ("inner ray added", "unbounded", {"answer.rays.2": [1, 1]}, "rays[2] is redundant"),
    ("line twice", "line", {"answer.lines.1": [0, -2]}, "lines are dependent"),
    ("line also as a ray", "line", {"answer.rays": [[0, 1]]}, "minimality"),
    ("equation also as a row", "hull", ORIGIN_WITH_A_ROW, "zero or two-sided"),
    ("touching row added", "hull", {"answer.A.4": [1, 1], "answer.b.4": 2}, "A[4] is redundant"),
    ("0 <= 1 added", "hull", {"answer.A.4": [0, 0], "answer.b.4": 1}, "A[4] is redundant"),
    # Proofs by cuts
    ("version 3", "square-by-cuts", {"version": 3}, "the version must be 2"),
    ("cuts in version 1", "square-by-cuts", {"version": 1}, "the version must be 2"),
    ("both kinds of proof", "square-by-cuts", {"proof.faces": []}, "'faces' does not belong"),
    ("cuts for an empty set", "empty-inequalities", {"version": 2, "proof.cuts": []}, "not belong"),
    ("called empty by cuts", "square-by-cuts", {"answer.vertices": []}, "'flat' is missing"),
    ("cut out of range", "square-by-cuts", {"proof.cuts.3": 5}, "range"),
    ("null for cuts", "square-by-cuts", {"proof.cuts": None}, "must be a list"),
    ("no cuts", "square-by-cuts", {"proof.cuts": []}, "leave lines"),
    ("last cut dropped", "square-by-cuts", {"proof.cuts": [1, 0, 2]}, "leave a ray"),
    ("cuts, vertex dropped", "square-by-cuts", {"answer.vertices.3": DROP}, "leave a ray"),
    ("cuts, vertex moved in", "square-by-cuts", {"answer.vertices.3.0": "1/2"}, "leave a ray"),
    ("cuts, vertex added outside", "square-by-cuts", {"answer.vertices.4": [2, 2]}, "violates"),
    ("cuts, centre added", "square-by-cuts", {"answer.vertices.4": ["1/2", "1/2"]}, "is redundant"),
    ("cuts, row loosened", "square-by-cuts", {"problem.b.2": 2}, "leave a ray"),
    ("cuts, ray dropped", "unbounded-by-cuts", {"answer.rays.1": DROP}, "leave a ray"),
    ("cuts, facet dropped", "hull-by-cuts", {"answer.A.3": DROP, "answer.b.3": DROP}, "leave a ray"),
    ("cuts, line dropped", "line-by-cuts", {"answer.lines": []}, "leave lines"),
    ("cuts, zero for a line", "line-by-cuts", {"answer.lines": [[0, 0]]}, "leave lines"),
    ("cuts, line as a ray", "line-by-cuts", {"answer.lines": [], "answer.rays": [[0, 1]]}, "leave lines"),
    ("cuts, equation dropped", "implied-line-by-cuts", {"answer.A_eq": [], "answer.b_eq": []}, "leave lines"),
    ("cuts, strip called a segment", "flat-by-cuts", {"problem.b.0": 1}, "leave a ray"),
    (
        "cuts, image's vertex dropped",
        "upper-image-by-cuts",
        {"answer.vertices.1": DROP, "proof.preimages.1": DROP},
        "leave a ray",
    ),
    # Upper images
    ("image without a side", "upper-image", {"answer.A": DROP}, "'A' is missing"),
    ("image without duals", "upper-image", {"proof.duals": DROP}, "'duals' is missing"),
    ("unread equations", "upper-image", {"problem.A_eq": [[1, 0]]}, "does not belong"),
    ("two cones", "upper-image-max-dual-cone", {"problem.cone": [[1, 0], [0, 1]]}, "does not belong"),
    ("later problem", "upper-image", {"problem.version": 2}, "and the version 1"),
    ("Boolean version of a problem", "upper-image", {"problem.version": True}, "and the version 1"),
    ("other format of a problem", "upper-image", {"problem.format": "vlp"}, "must be exactdd-vlp"),
    ("unknown sense", "upper-image-max-dual-cone", {"problem.sense": "MIN"}, "min or max"),
    ("text for k", "upper-image", {"problem.k": "up"}, "must be a list"),
    ("one pair of bounds", "upper-image", {"problem.bounds": [0, None]}, "must be a list"),
    ("objective added", "upper-image", {"problem.C.2": [1, 1]}, "has 3 entries, not 2"),
    (
        "too many objectives",
        "infeasible",
        {"answer.ambient_dim": 1001, "answer.A": [[0] * 1001]},
        "1000 objectives",
    ),
    ("preimage dropped", "upper-image", {"proof.preimages.4": DROP}, "has 4 entries, not 5"),
    ("line reached one way", "upper-image-line", {"proof.preimages.3": DROP}, "has 3 entries, not 4"),
    ("dual dropped", "upper-image", {"proof.duals.3": DROP}, "has 3 entries, not 4"),
    ("constraint tightened", "upper-image", {"problem.b.0": -3}, "is not feasible"),
    ("variable bounded", "upper-image", {"problem.bounds.0.0": 1}, "is not feasible"),
    ("preimage outside the cone", "upper-image", {"proof.preimages.0": [1, 0, 3, 0, -1]}, "is not feasible"),
    ("wrong preimage", "upper-image", {"proof.preimages.0": [1, 5, 5, 0, 0]}, "does not map"),
    ("zero preimage", "upper-image", {"proof.preimages.0": [0] * 5}, "does not map"),
    ("other sense", "upper-image", {"problem.sense": "max"}, "proof."),
    ("constraint loosened", "upper-image", {"problem.b.0": -1}, "does not add up"),
    ("constraint removed", "upper-image", {"problem.b.0": None}, "does not add up"),
    ("empty dual", "upper-image", {"proof.duals.0": NO_FLAT}, "does not add up"),
    (
        "image's vertex dropped neatly",
        "upper-image",
        {
            "answer.vertices.1": DROP,
            "proof.preimages.1": DROP,
            "proof.points": [0, 1, 2, 3],
            "proof.faces.0.1": 0,
        },
        "may be missing",
    ),
    (
        "image's facet twice",
        "upper-image",
        {
            f"{part}.{key}.4": fixture("upper-image")[part][key][0]
            for part, key in (("answer", "A"), ("answer", "b"), ("proof", "duals"))
        }
        | {"proof.faces.0.2.4": 5},
        "A[0] is redundant",
    ),
    ("feasible called infeasible", "infeasible", {"problem.b.0": 0}, "does not add up"),
    (
        "infeasible with no row",
        "infeasible",
        {"answer.A": [], "answer.b": [], "proof.duals": []},
        "not the empty one",
    ),
    (
        "infeasible with a ray",
        "infeasible",
        {"answer.rays": [[1, 0]], "proof.preimages": [[0, 0, 0, 1, 0]]},
        "not the empty one",
    ),
]

FORGERIES = RAW + [
    (title, json.dumps(edited(name, edits)).encode(), part) for title, name, edits, part in EDITED
]
