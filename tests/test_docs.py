"""Runs the examples of the README and the manual. docs/contributing.md describes the kinds of block."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import ROOT, need_posix, need_program

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md")), *sorted(ROOT.glob("proofs_examples/*.md"))]
BLOCK = re.compile(r"^```(\w*)([^\n]*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
PEERS = {"qconvex", "qhalf", "rbox", "normaliz", "lrs", "octave-cli", "g++"}
NOT_RUN = ("text", "json", "sh", "powershell", "matlab", "cpp")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_examples_of_page(page, tmp_path, monkeypatch):
    for folder in ("examples", "proofs_examples"):
        if (ROOT / folder).exists():
            shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    namespace = {"__name__": "example"}
    for language, attributes, body in BLOCK.findall(page.read_text(encoding="utf-8")):
        if title := re.search(r'title="([^"]+)"', attributes):
            Path(title[1]).write_text(body, encoding="utf-8")
        elif language == "python":
            exec(compile(body, page.name, "exec"), namespace)
        elif language == "pycon":
            run_session(body, namespace, page)
        elif language == "console":
            run_commands(body)
        else:
            assert language in NOT_RUN, f"a block in the unknown language {language!r}"


def run_session(body, namespace, page):
    test = doctest.DocTestParser().get_doctest(body, namespace, page.name, page.name, 0)
    messages = []
    result = doctest.DocTestRunner(optionflags=FLAGS).run(test, out=messages.append, clear_globs=False)
    assert result.attempted and not result.failed, "".join(messages)
    namespace.update(test.globs)


def run_commands(body):
    need_posix("POSIX shell")
    environment = {
        **os.environ,
        "PATH": os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"],
        "COLUMNS": "100",
        "PYTHONUTF8": "1",
    }
    examples = re.split(r"^\$ ", body, flags=re.MULTILINE)[1:]
    assert examples, "a console block without a command"
    for example in examples:
        command, _, expected = example.partition("\n")
        for program in PEERS & set(re.findall(r"(?:^|\| )([\w+-]+)", command)):
            need_program(program)
        if re.search(r"\w\.m\b", command):
            need_program("octave-cli")
        status = re.search(r"# exit (\d+)$", command)
        done = subprocess.run(command, shell=True, capture_output=True, encoding="utf-8", env=environment)
        assert done.returncode == (int(status[1]) if status else 0), f"{command}\n{done.stdout}{done.stderr}"
        shown = done.stdout or done.stderr
        if expected.strip():
            assert doctest.OutputChecker().check_output(expected, shown, FLAGS), f"{command}\n{shown}"
