"""The one file: a template with its style, its scripts and the data inside."""

import base64
import hashlib
import html
import json
from importlib.resources import files
from string import Template
from typing import Any

# Each script uses only those before it.
_SCRIPTS = (
    "dom",
    "address",
    "frames",
    "geometry",
    "camera",
    "markers",
    "shape",
    "figures",
    "picture",
    "tables",
    "page",
)


def document(command: str, title: str | None, data: dict[str, Any]) -> str:
    """The text is ASCII, so it survives being saved in any encoding."""
    script = '"use strict";\n' + "\n".join(_asset(f"{name}.js") for name in _SCRIPTS)
    script, style = script.encode("ascii", "backslashreplace").decode(), _asset("page.css")
    page = Template(_asset("page.html")).substitute(
        policy=f"default-src 'none'; script-src {_digest(script)}; style-src {_digest(style)}; "
        "img-src data:; base-uri 'none'; form-action 'none'",
        command=command,
        title=html.escape(title or ""),
        style=style,
        script=script,
        # Without a "<", no text can end the element that holds the data.
        data=json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
    )
    return page.encode("ascii", "xmlcharrefreplace").decode()


def _asset(name: str) -> str:
    return (files("exactdd.report.html") / "assets" / name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
