"""Without an extra, its feature says what to install, and all else works."""

import subprocess
import sys

import pytest

from tests.support import ROOT

OPTIONAL = ["matplotlib", "mpl_toolkits", "cvxpy", "dask", "distributed", "hypothesis", "pytest"]
PRELUDE = f"""
import sys
sys.modules.update(dict.fromkeys({OPTIONAL}))
import exactdd as xd
from exactdd.cli import main
examples = {str(ROOT / "examples")!r}
cube = xd.read(examples + "/cube.ine")
"""


def without_extras(code, folder):
    return subprocess.run([sys.executable, "-c", PRELUDE + code], capture_output=True, text=True, cwd=folder)


@pytest.mark.parametrize(
    ("code", "extra"),
    [
        ("xd.plot(cube)", "plot"),
        ("main(['study', '--set', '4,5', '--problems', '1', '-o', 'out'])", "plot"),
        ("xd.solve_convex([], [], eps=1)", "convex"),
        ("main(['stress', 'qhull', '--scheduler', 'inproc://unused'])", "cluster"),
        ("from exactdd.testing import polytopes; polytopes()", "testing"),
        ("from exactdd.testing import suite; suite('qhull')", "testing"),
    ],
)
def test_a_feature_names_its_extra(code, extra, tmp_path):
    done = without_extras(code, tmp_path)
    assert f'pip install ".[{extra}]"' in done.stderr.splitlines()[-1]
    if code.startswith("main"):
        assert done.returncode == 2 and "Traceback" not in done.stderr


def test_all_else_works(tmp_path):
    code = """
from exactdd.testing import assert_vertices
assert_vertices(cube, cube.floats.vertices)
assert xd.crosscheck(cube).to_html() and cube._repr_html_()
assert xd.verify(xd.certify(xd.read(examples + "/two-objectives.vlp"))).ok
main(["study", "--set", "4,5", "--problems", "1", "--part", "table"], standalone_mode=False)
main(["stress", "qhull", "--cases", "4", "--well-conditioned", "--threads", "1"])
"""
    done = without_extras(code, tmp_path)
    assert done.returncode == 0 and "ok: qhull passes" in done.stdout, done.stderr
