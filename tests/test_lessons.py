"""Each lesson runs and prints what its page shows, and fails once its claim is made false."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest

import exactdd as xd
from exactdd import dd
from exactdd.certificate import checker
from exactdd.oracle import RankOracle
from tests.support import ROOT

COURSE = ROOT / "proofs_examples"
LESSONS = sorted(path.stem for path in COURSE.glob("[0-9][0-9]_*.py"))


def text_of(name):
    return (COURSE / name).read_text(encoding="utf-8")


def run_script(path, *flags):
    environment = {**os.environ, "PYTHONUTF8": "1"}
    command = [sys.executable, *flags, str(path)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", env=environment, timeout=300)


def test_the_index_lists_every_lesson_in_order():
    assert [lesson[:2] for lesson in LESSONS] == [f"{number:02}" for number in range(1, 11)]
    assert sorted(path.stem for path in COURSE.glob("[0-9][0-9]_*.md")) == LESSONS
    assert re.findall(r"\]\((\d\d_\w+)\.md\)", text_of("README.md")) == LESSONS


@pytest.mark.parametrize("page", ["README", *LESSONS])
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\(([\w./-]+)(?:#([\w-]+))?\)", text_of(f"{page}.md"))
    assert links
    for target, anchor in links:
        headings = re.findall(r"^#+ (.*)", text_of(target), re.MULTILINE)
        assert not anchor or anchor in [heading.lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("lesson", LESSONS)
def test_the_script_prints_what_the_page_shows_from_any_folder(lesson, tmp_path):
    done = run_script(shutil.copy(COURSE / f"{lesson}.py", tmp_path))
    assert done.returncode == 0, done.stderr
    block = rf"^\$ python proofs_examples/{lesson}\.py\n(.*?)^```$"
    (shown,) = re.findall(block, text_of(f"{lesson}.md"), re.MULTILINE | re.DOTALL)
    assert doctest.OutputChecker().check_output(shown, done.stdout, doctest.ELLIPSIS), done.stdout


# A lesson, a piece of its claim, a false piece in its place, and the check that must object.
FALSE_CLAIMS = [
    ("01_one_cut", "s_in * q - s_out * p", "s_in * p - s_out * q", "lies on the plane"),
    ("01_one_cut", "step.plus + step.zero", "step.plus", "are all the vertices"),
    ("02_edge_test", "len(on_all) == 2", "len(common) >= len(u) - 1", "equals the rank test"),
    ("02_edge_test", "[*PYRAMID, PYRAMID[-1]]", "PYRAMID", "counting fails on the pyramid"),
    ("03_infinity", "x - s_v / dot(a, z) * y", "x + s_v / dot(a, z) * y", "M cancels"),
    ("03_infinity", "(M - cone.height(v))", "M", "ends of the unbounded edges"),
    ("04_big_m", "(big_m > bound)", "(big_m >= bound)", "exceeds every height"),
    ("04_big_m", "lerp == U * 2**k / 3", "lerp <= U", "exactly uM/3"),
    ("04_big_m", "[[1, 0], [1, 1]]", "[[1, 0], [1, -1]]", "weighted invents a vertex"),
    ("05_artificial_vertices", "(dim - 2) * real + 2", "dim", "count of artificial vertices"),
    ("05_artificial_vertices", "(dim - 1) * ((dim - 1) * (k - 1) + 2)", "k + 1", "standard method's edge"),
    ("06_traps", "step = run.cut_ge([1], 1)", "step = run.cut_ge([-1], 1)", "trap 1"),
    ("06_traps", "dd.isedge(lists, u, v) or None", "dd.isedge(lists, u, v)", "trap 2"),
    ("06_traps", "run.cut_le([1], 1)", "run.cut_le([-1], 1)", "trap 3"),
    ("06_traps", "(1, 1, 1), (1, -1, 0)]", "(0, 1, 1), (1, 1, 0)]", "trap 4"),
    ("06_traps", "dd.Run.standard(HALF_LINE, 1)", "dd.Run.standard(HALF_LINE, 1.5)", "trap 5: a vertex"),
    ("06_traps", "dd.Run.standard(QUADRANT, 2)", "dd.Run.standard(QUADRANT, 3)", "trap 5: an M"),
    ("06_traps", ".cut_ge(a, 0)", ".cut_ge(a, -1)", "trap 6"),
    ("06_traps", "HALF_LINE, 2**54", "HALF_LINE, 2**53", "trap 7"),
    ("07_benson", "n - 1 <= len(table)", "n <= len(table)", "number of cuts"),
    ("07_benson", "[1, 3], [3, 1], [6, 0]]", "[1, 3], [3, 1], [7, 0]]", "ends on the boundary"),
    ("08_shrinking", "[-1, -2, 2]", "[0, -3, 2]", "loses one"),
    ("08_shrinking", "set(check_then_divide(A, b))", "set(divide_then_check(A, b))", "the repair returns"),
    ("09_certificate", 'answer["vertices"]]', 'answer["vertices"][:-1]]', "a child holds two points"),
    ("10_verdicts", '(20, "ill-posed")', '(20, "wrong")', "by hand"),
    ("10_verdicts", "THIRD + 3 * TOL", "THIRD", "p meets the tightened rows"),
    ("10_verdicts", "scale=s)", "scale=s, tol=1e-3)", "check allows B"),
]


def falsified(lesson, true, false):
    source = text_of(f"{lesson}.py")
    assert source.count(true) == 1
    return source.replace(true, false)


def expect_objection(source, objection):
    """Compiled as by -O, so that a script which leans on `assert` is found out."""
    with pytest.raises(AssertionError, match=f"^FALSE: .*{re.escape(objection)}"):
        exec(compile(source, "lesson", "exec", optimize=1), {"__name__": "__main__"})


@pytest.mark.parametrize(("lesson", "true", "false", "objection"), FALSE_CLAIMS)
def test_a_false_claim_fails(lesson, true, false, objection):
    expect_objection(falsified(lesson, true, false), objection)


def test_every_lesson_has_a_false_claim():
    assert sorted({lesson for lesson, *_ in FALSE_CLAIMS}) == LESSONS


def test_a_false_claim_sets_the_exit_status(tmp_path):
    lesson, true, false, objection = next(row for row in FALSE_CLAIMS if row[0] == "06_traps")
    (tmp_path / "lesson.py").write_text(falsified(lesson, true, false), encoding="utf-8")
    done = run_script(tmp_path / "lesson.py", "-O")
    assert done.returncode == 1 and objection in done.stderr


def midpoint(numerics, inside, s_in, outside, s_out):
    return tuple((p + q) / 2 for p, q in zip(inside, outside))


def stopping_early(problem, solve=xd.solve, **options):
    return solve(problem, **{**options, "eps": 1})


def always_lerp(numerics, *ends, on_segment=dd.Numerics.on_segment):
    return on_segment(replace(numerics, formula="lerp"), *ends)


# A lesson, a part of the library, a faulty part in its place, and the check that must object.
FAULTS = [
    ("01_one_cut", dd.Numerics, "on_segment", midpoint, "are all the vertices"),
    ("02_edge_test", RankOracle, "rank", lambda oracle, rows: rows.bit_count(), "equals the rank test"),
    ("03_infinity", dd.Numerics, "on_segment", midpoint, "the same real vertices"),
    ("04_big_m", dd.Numerics, "on_segment", always_lerp, "weighted does not grow"),
    ("05_artificial_vertices", dd.Run, "artificial", property(lambda run: run.rays), "each unbounded edge"),
    ("06_traps", dd.Run, "vertices", (), "trap 1: the set is not empty"),
    ("07_benson", xd, "solve", stopping_early, "is the upper image"),
    ("09_certificate", checker, "check_faces", lambda *arguments: 3, "no proof of a wrong list"),
]


@pytest.mark.parametrize(
    ("lesson", "owner", "name", "fault", "objection"), FAULTS, ids=[row[0] for row in FAULTS]
)
def test_a_fault_in_the_library_fails(lesson, owner, name, fault, objection, monkeypatch):
    monkeypatch.setattr(owner, name, fault)
    expect_objection(text_of(f"{lesson}.py"), objection)
