"""The checker accepts every fixture, rejects every forgery, and needs each of its conditions for that."""

import ast
import decimal
import gzip
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest

from exactdd.certificate import checker
from tests.certificate.forgeries import FIXTURES, FORGERIES, SQUARE, edited

SOURCE = Path(checker.__file__).read_text()


@pytest.mark.parametrize("path", sorted(FIXTURES.iterdir()), ids=lambda path: path.stem)
def test_every_version_is_accepted_forever(path):
    for data in (path.read_bytes(), gzip.compress(path.read_bytes()), path.read_text().encode("utf-16")):
        assert "the answer" in checker.check(checker.load(data))


@pytest.mark.parametrize(("data", "part"), [pytest.param(*case[1:], id=case[0]) for case in FORGERIES])
@pytest.mark.parametrize("few_facets", [0, checker.FEW_FACETS])
def test_forgery_is_rejected(data, part, few_facets, monkeypatch):
    monkeypatch.setattr(checker, "FEW_FACETS", few_facets)
    with pytest.raises(checker.Rejected) as rejection:
        checker.check(checker.load(data))
    assert part in str(rejection.value)


def test_absent_keys_mean_what_they_mean_elsewhere():
    quadrant = {
        "problem": {"ambient_dim": 2, "A": [[-1, 0], [0, -1]], "b": [0, 0]},
        "answer": {"ambient_dim": 2, "rays": [[1, 0], [0, 1]]},
        "proof.points": [0, 1, 2],
        "proof.faces": [[[], 0, [0, 1, 2]]],
    }
    assert "vertices: 1, rays: 2" in checker.check(edited("square", quadrant))


def test_json_integers_beyond_pythons_limit():
    data = SQUARE.replace(b'"b": ["0","0","1","1"]', b'"b": [0, 0, 1%s, 1]' % (b"0" * 5000))
    data = data.replace(b'["1","0"],["1","1"]]', b'["1%s", 0], ["1%s", 1]]' % (b"0" * 5000, b"0" * 5000))
    assert len(data) > 15_000
    assert "vertices: 4" in checker.check(checker.load(data))
    assert checker.ratio("1/" + "123456789" * 999, "") == (
        1,
        123456789 * (10 ** (9 * 999) - 1) // (10**9 - 1),
    )
    with decimal.localcontext(prec=1, Emax=9):  # a host's settings must not round anything
        assert checker.ratio("-" + "0" * 999 + "7" * 999, "") == (-int("7" * 999), 1)


def test_a_copy_runs_alone_and_without_asserts(tmp_path):
    shutil.copy(checker.__file__, tmp_path)
    (tmp_path / "forged.json").write_bytes(SQUARE.replace(b'"1","1"]', b'"1","2"]', 1))

    def run(*arguments):
        command = [sys.executable, "-I", "-S", "-O", "checker.py", *arguments]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=60)
        return done.returncode, (done.stdout + done.stderr).split()[0]

    assert run(FIXTURES / "upper-image.json") == (0, "proved:")
    assert run("forged.json") == (1, "rejected:")
    assert run("absent.json") == (2, "cannot")
    assert run() == run("--help") == run("forged.json", "forged.json") == (2, "cannot")
    assert not any(isinstance(node, ast.Assert) for node in ast.walk(ast.parse(SOURCE)))


def is_call(node, *names):
    return isinstance(node, ast.Call) and getattr(node.func, "id", "").startswith(names)


def weakenings():
    """Pieces of the source, each with a replacement that checks less."""
    for node in ast.walk(ast.parse(SOURCE)):
        if isinstance(node, ast.Expr) and is_call(
            node.value, "require", "check_", "fields", "indices", "numbers"
        ):
            yield node, "pass"
        if isinstance(node, ast.Raise):
            yield node, "pass"
        for part in ast.walk(node.args[0]) if is_call(node, "require") else ():
            if isinstance(part, ast.BoolOp) and isinstance(part.op, ast.And):
                yield from ((operand, "True") for operand in part.values)
            if isinstance(part, ast.Compare) and len(part.ops) == 2:
                yield part, ast.unparse(ast.Compare(part.left, part.ops[:1], part.comparators[:1]))
                yield part, ast.unparse(ast.Compare(part.comparators[0], part.ops[1:], part.comparators[1:]))


def outcome(source, data):
    try:
        return "accepted: " + source["check"](source["load"](data))
    except source["Rejected"] as rejection:
        return str(rejection)
    except Exception as crash:
        return f"crashed: {type(crash).__name__}"


@cache
def true_outcome(data):
    return outcome(vars(checker), data)


def notices(source):
    """Whether a forgery gets through this version of the checker, or loses its message."""
    namespace = {"__name__": "mutant"}
    exec(source, namespace)
    # Last, and so only if nothing else notices, come those that a careless checker would spend long on.
    ordered = sorted(
        FORGERIES, key=lambda case: case[0] in ("gzip bomb", "too many objectives", "huge dimension")
    )
    return any(outcome(namespace, data) != true_outcome(data) for _, data, _ in ordered)


def test_the_unchanged_source_is_not_noticed():
    assert not notices(SOURCE)


@pytest.mark.parametrize(
    ("node", "weaker"),
    [pytest.param(node, weaker, id=f"{node.lineno}: {weaker}") for node, weaker in weakenings()],
)
def test_every_condition_is_needed(node, weaker):
    lines = SOURCE.split("\n")
    before, after = (
        lines[node.lineno - 1][: node.col_offset],
        lines[node.end_lineno - 1][node.end_col_offset :],
    )
    lines[node.lineno - 1 : node.end_lineno] = [before + weaker + after]
    assert notices("\n".join(lines)), f"no forgery needs {ast.unparse(node)}"
