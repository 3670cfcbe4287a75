import shutil

import pytest

from exactdd.cli.app import COMMANDS
from tests.support import ROOT, run


@pytest.mark.parametrize("command", COMMANDS)
def test_the_example_in_the_help_runs(command, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    example = run(command, "--help").stdout.partition("Example:\n")[2].partition("\n\n")[0]
    lines = [line.split() for line in example.splitlines()]
    assert lines and lines[-1][:2] == ["exactdd", command]
    for _, *arguments in lines:
        done = run(*arguments, cwd=tmp_path)
        assert done.returncode == 0, done.stderr
