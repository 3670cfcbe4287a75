"""The wrappers in examples/libraries, and the examples of docs/findings.md that need another library."""

import ast
import re
import runpy
from functools import cache

import pytest

from exactdd.checking import DEFAULT_TOL, Criteria
from exactdd.stress.judging import Judge
from exactdd.stress.sandbox import Sandbox, search_path
from exactdd.testing import Case, assert_solves
from tests.support import ROOT, need_module
from tests.test_docs import BLOCK, run_session

PAGE = ROOT / "docs" / "findings.md"
TEXT = PAGE.read_text(encoding="utf-8")
MODULES = {"pycddlib": "cdd", "qhull": "scipy"}

# pytope asks SciPy for a method that is deprecated.
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

SOLID = {"A": [[-1, 0, 0], [0, -1, 0], [0, 0, -1], [1, 2, 3]], "b": [1, 2, 1, 4]}
POINTS = {"points": [[0, 0, -1], [3, 0, 0], [0, 2, 0], [0, 0, 5], [0.5, 0.5, 0.5]]}
SECOND = {"A2": SOLID["A"], "b2": [0, 0, 0, 6]}
SHADOW = Case.of(task="project", **SOLID, keep=[0, 2])
IMAGE = {"task": "image", "M": [[1, 2, 0], [0, -1, 1]]}
WITH_EQUATION = Case.of(task="project", **SOLID, keep=[0, 2], A_eq=[[-1, 1, 0]], b_eq=[0])
EASY = {
    "box": Case.of(task="box", **SOLID),
    "chebyshev": Case.of(task="chebyshev", **SOLID),
    "contains": Case.of(task="contains", **SOLID, x=[9, 0, 0]),
    "difference": Case.of(task="difference", **SOLID, **SECOND),
    "disjoint": Case.of(task="disjoint", **SOLID, **SECOND),
    "empty": Case.of(task="empty", A=SOLID["A"], b=[0, 0, 0, -1]),
    "empty_by_fulldim": Case.of(task="empty", A=SOLID["A"], b=[0, 0, 0, -1]),
    "facets": Case.of(task="facets", **POINTS),
    "image": Case.of(**IMAGE, **SOLID),
    "intersection": Case.of(task="intersection", **SOLID, **SECOND),
    "maximum": Case.of(task="maximum", **SOLID, c=[-1, 2, -1]),
    "minkowski_sum": Case.of(task="sum", **POINTS, points2=POINTS["points"]),
    "project": SHADOW,
    "project_bretl": WITH_EQUATION,
    "project_esp": SHADOW,
    "project_exthull": SHADOW,
    "project_iterhull": Case.of(task="project", **SOLID, keep=[1]),
    "project_with_equations": WITH_EQUATION,
    "reduce": Case.of(task="reduce", A=[*SOLID["A"], [1, 0, 0]], b=[*SOLID["b"], 50]),
    "reduce_points": Case.of(task="reduce", **POINTS),
    "scale": Case.of(task="scale", **SOLID, factor=-1),
    "subset": Case.of(task="subset", **SOLID, **SECOND),
    "vertices": Case.of(**SOLID),
    "vertices_of_polygon": Case.of(A=[[-1, 0], [0, -1], [1, 2]], b=[-1, 2, 4]),
    "volume": Case.of(task="volume", **POINTS),
}
FROM_POINTS = {
    ("pytope", "image"): Case.of(**IMAGE, **POINTS),
    ("scipy", "contains"): Case.of(task="contains", **POINTS, x=[9, 0, 0]),
}
# How a wrapper fails on its easy case. The page explains each.
BUGS = {
    ("polytope", "empty"): "^wrong",
    ("polytope", "project_esp"): "KeyError|'z'",
    ("polytope", "project_iterhull"): "^wrong",
    ("polytope", "scale"): "^wrong",
    ("pypoman", "project_with_equations"): "^wrong",
    ("pytope", "difference"): "array element",
    ("pytope", "scale"): "^wrong",
    ("pytope", "vertices"): "positional arguments",
}


def cells_of_the_table():
    header, _, *lines = re.search(r"^\| Wrapper .*?\n\n", TEXT, re.M | re.S)[0].strip().splitlines()
    libraries = [name.strip().lower() for name in header.split("|")[2:-1]]
    for line in lines:
        name, *cells = (cell.strip(" `") for cell in line.split("|")[1:-1])
        yield from ((library, name, cell) for library, cell in zip(libraries, cells) if cell)


@cache
def wrappers(library):
    need_module(library)
    return runpy.run_path(str(ROOT / "examples" / "libraries" / f"with_{library}.py"))


@pytest.mark.parametrize(("library", "name", "cell"), list(cells_of_the_table()))
def test_wrapper_is_right_on_an_easy_case_but_for_the_known_bugs(library, name, cell):
    wrapper, case = wrappers(library)[name], FROM_POINTS.get((library, name), EASY[name])
    if (library, name) in BUGS:
        assert cell.startswith("**")
        with pytest.raises(Exception, match=BUGS[library, name]):
            assert_solves(wrapper, case)
    else:
        assert assert_solves(wrapper, case).ok


def test_examples_that_call_a_library_directly_are_all_found():
    assert [library for library, _ in sessions()] == ["polytope", "pypoman", "pytope", "pycddlib"]


def sessions():
    """These blocks have their library as a title, so that the manual's own test leaves them out."""
    blocks = BLOCK.findall(TEXT)
    return [
        (title.split('"')[1].split()[0], body) for kind, title, body in blocks if kind == "pycon" and title
    ]


@pytest.mark.parametrize(("library", "body"), sessions(), ids=[library for library, _ in sessions()])
def test_direct_calls_show_what_the_page_says(library, body):
    need_module(MODULES.get(library, library))
    run_session(body, {"__name__": "example"}, PAGE)


@pytest.mark.parametrize("adapter", MODULES)
def test_tabled_examples_fail_in_the_stated_way(adapter):
    need_module(MODULES[adapter])
    examples = re.findall(rf"^\| `{adapter}` \| `(.*?)` \| `(.*?)` \| `(.*?)` \|", TEXT, re.M)
    assert examples
    with Sandbox(adapter, 60, search_path()) as sandbox:
        contract, _ = sandbox.describe({})
        judge = Judge(lambda case: sandbox.ask(case, contract), contract, Criteria.of(DEFAULT_TOL, (), None))
        cases = [Case.of(A=ast.literal_eval(A), b=ast.literal_eval(b)) for A, b, _ in examples]
        assert [judge.outcome(case).kind for case in cases] == [kind for *_, kind in examples]
