"""Lets MkDocs show the README and the lessons, which live outside docs/, with their links intact."""

from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).resolve().parent.parent
# The theme keeps each cell on one line, which pushes the last columns of a table out of sight.
STYLE = ".rst-content table.docutils td, .rst-content table.docutils th { white-space: normal; }\n"


def on_config(config: MkDocsConfig) -> None:
    lessons = sorted(f"proofs_examples/{path.name}" for path in ROOT.glob("proofs_examples/[0-9]*.md"))
    section = next(entry for entry in config.nav if "Lessons" in entry)
    section["Lessons"] = ["proofs_examples/README.md", *lessons]


def on_files(files: Files, config: MkDocsConfig) -> Files:
    sources = {"index.md": ROOT / "README.md"}
    for pattern in ("*.md", "*.py"):
        sources |= {f"proofs_examples/{path.name}": path for path in ROOT.glob(f"proofs_examples/{pattern}")}
    for address, path in sources.items():
        files.append(File.generated(config, address, abs_src_path=str(path)))
    files.append(File.generated(config, "site.css", content=STYLE))
    return files


def on_page_markdown(markdown: str, **_: object) -> str:
    for in_repository, on_site in (("docs/", ""), ("../docs/", "../"), ("../proofs_", "proofs_")):
        markdown = markdown.replace(f"]({in_repository}", f"]({on_site}")
    return markdown
