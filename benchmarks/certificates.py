"""Size and time of certificates, beside the time that lrs takes to enumerate the same file.

python benchmarks/certificates.py [--time-limit SECONDS] [FILE ...]

Without files, it takes bench/ of the corpus (EXACTDD_CORPUS). Each time is that of a whole process.
The checker runs as the file that stands alone, with no site packages.
"""

import argparse
import gzip
import json
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from measure import CORPUS

from exactdd.certificate import checker
from exactdd.cli.app import LIMIT_REACHED
from exactdd.formats import read_polyhedron, write
from exactdd.polyhedron import integer_form

COLUMNS = (
    "file",
    "faces",
    "proof, kB",
    "file, kB",
    "gzip, kB",
    "certify, s",
    "verify, s",
    "lrs, s",
    "verify / lrs",
)


def seconds(command: list[str], time_limit: float) -> float | None:
    """None if the command reaches a limit."""
    started = time.perf_counter()
    try:
        done = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, timeout=time_limit)
    except subprocess.TimeoutExpired:
        return None
    if done.returncode not in (0, LIMIT_REACHED):
        raise SystemExit(f"{' '.join(command)} ended with status {done.returncode}: {done.stderr.decode()}")
    return None if done.returncode else time.perf_counter() - started


def plain_copy(file: Path, folder: Path) -> Path:
    """The same rows in fractions, as lrs refuses decimals, and without options that ask for other work."""
    polyhedron = read_polyhedron(file)
    copy = folder / ("input.ext" if integer_form(polyhedron).given.are_generators else "input.ine")
    write(polyhedron, copy)
    return copy


def measure(file: Path, target: Path, time_limit: float, max_memory: str) -> list[str]:
    options = ["-o", str(target), "--threads", "1", "--max-memory", max_memory]
    proving = seconds([sys.executable, "-m", "exactdd", "certify", str(file), *options], time_limit)
    if proving is None:
        return [file.name, *["-"] * 4, "limit", *["-"] * 3]
    checking = seconds([sys.executable, "-I", "-S", checker.__file__, str(target)], time_limit)
    has_peer = shutil.which("lrs") and file.suffix in (".ine", ".ext")
    peer = seconds(["lrs", str(plain_copy(file, target.parent))], time_limit) if has_peer else None
    data = gzip.decompress(target.read_bytes())
    proof = json.loads(data)["proof"]
    sizes = len(json.dumps(proof, separators=(",", ":"))), len(data), target.stat().st_size
    return [
        file.name,
        f"{len(proof.get('faces', ())):,}",
        *(f"{size / 1000:,.1f}" for size in sizes),
        *("limit" if value is None else f"{value:.2f}" for value in (proving, checking)),
        f"{peer:.2f}" if peer else "limit" if has_peer else "-",
        f"{checking / peer:.2f}" if checking and peer else "-",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--time-limit", type=float, default=120, help="for each process (default: 120)")
    parser.add_argument("--max-memory", default="3G", help="for certify (default: 3G)")
    arguments = parser.parse_args()
    files = arguments.files or sorted((CORPUS / "bench").glob("*"))
    if not files:
        parser.error(f"there are no files in {CORPUS / 'bench'}")
    print("| " + " | ".join(COLUMNS) + " |\n|---|" + "--:|" * (len(COLUMNS) - 1))
    with tempfile.TemporaryDirectory() as folder:
        for file in files:
            row = measure(
                file, Path(folder, "certificate.json.gz"), arguments.time_limit, arguments.max_memory
            )
            print("| " + " | ".join(row) + " |", flush=True)


if __name__ == "__main__":
    main()
