"""Draws the pictures of docs/plots.md again, by running that page's own examples."""

import contextlib
import re
import shutil
import tempfile
from pathlib import Path

IMAGES = Path(__file__).resolve().parent
PAGE = (IMAGES.parent / "plots.md").read_text(encoding="utf-8")

with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
    shutil.copytree(IMAGES.parent.parent / "examples", "examples")
    exec("\n".join(re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)))
    for picture in Path().glob("*.png"):
        if f"(images/{picture.name})" in PAGE:
            shutil.copy(picture, IMAGES)
