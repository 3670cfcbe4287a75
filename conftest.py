"""What holds for the docstrings of the package too, which tests/conftest.py does not reach."""

import os
import shutil

import pytest


@pytest.fixture(autouse=True)
def _leaves_no_file(request):
    def files():
        names = os.listdir(request.config.invocation_params.dir)
        return {name for name in names if not name.endswith(("_cache", "__pycache__"))}

    if isinstance(request.node, pytest.DoctestItem):
        folder = request.getfixturevalue("tmp_path")
        shutil.copytree(request.config.rootpath / "examples", folder / "examples")
        request.getfixturevalue("monkeypatch").chdir(folder)
    before = files()
    yield
    assert not files() - before, "this test, or one beside it, left a file in the working folder"
