"""Time the engine and the exact peers side by side: python benchmarks/convert.py [FILE ...]

The peers are Debian's libcdd-tools, lrslib and normaliz, and PyPI's passagemath-ppl; memory is read by
GNU time. Each contestant runs in a process of its own, on one thread. The time is that of reading and
converting. For exactdd and PPL it leaves out the start of Python and the imports, and ends when all the
exact integer vectors exist; the programs are timed whole, which includes printing them.
With --seed, the random files of bench/ give way to fresh ones of the same kinds and sizes.
"""

import argparse
import random
import re
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from measure import CORPUS, machine, print_header, print_row, run_alone

import exactdd as xd
from exactdd.formats import read_polyhedron
from exactdd.polyhedron import Polyhedron, integer_form

PEERS = ("normaliz", "lrs", "ppl", "cdd")
REPEATS, SECONDS_WORTH_REPEATING = 3, 2.0


@dataclass(frozen=True)
class Result:
    seconds: float
    megabytes: float
    count: int  # vertices and rays, or facets
    seconds_with_fractions: float = 0


def time_exactdd(path: Path) -> None:
    import gmpy2  # noqa: F401

    import exactdd.engine.graph
    import exactdd.engine.pivoting
    import exactdd.engine.table  # noqa: F401

    with xd.limits(threads=1):
        started = time.perf_counter()
        polyhedron = read_polyhedron(path)
        form = integer_form(polyhedron)
        count = len(form.facets if form.given.are_generators else form.generators)
        seconds = time.perf_counter() - started
        _ = polyhedron.facets if form.given.are_generators else (polyhedron.vertices, polyhedron.rays)
    print(seconds, count, time.perf_counter() - started)


def time_ppl(path: Path) -> None:
    import ppl

    started = time.perf_counter()
    form = integer_form(read_polyhedron(path))
    if form.given.are_generators:
        system = ppl.Generator_System()
        for t, *x in form.one_sided:
            system.insert(
                ppl.point(ppl.Linear_Expression(x, 0), t) if t else ppl.ray(ppl.Linear_Expression(x, 0))
            )
        for _, *x in form.two_sided:
            system.insert(ppl.line(ppl.Linear_Expression(x, 0)))
        found = ppl.C_Polyhedron(system).minimized_constraints()
        seconds, count = time.perf_counter() - started, sum(row.is_inequality() for row in found)
    else:
        system = ppl.Constraint_System()
        for b, *a in form.one_sided:
            system.insert(ppl.Linear_Expression(a, b) >= 0)
        for b, *a in form.two_sided:
            system.insert(ppl.Linear_Expression(a, b) == 0)
        found = ppl.C_Polyhedron(system).minimized_generators()
        seconds, count = time.perf_counter() - started, sum(not row.is_line() for row in found)
    print(seconds, count)


def write_inputs(polyhedron: Polyhedron, folder: Path) -> Path:
    """The rows in their given order, without the options after `end`, which would ask for other work."""
    form = integer_form(polyhedron)
    path = folder / ("input.ext" if form.given.are_generators else "input.ine")
    xd.write(polyhedron, path)
    if form.given.are_generators:
        blocks = {"cone": form.one_sided, "subspace": form.two_sided}
    else:
        blocks = {
            "inequalities": [*form.one_sided, (1,) + (0,) * (form.width - 1)],
            "equations": form.two_sided,
        }
    lines = [f"amb_space {form.width}"]
    for name, rows in blocks.items():
        lines += [f"{name} {len(rows)}", *(" ".join(map(str, row)) for row in rows)] if rows else []
    (folder / "input.in").write_text("\n".join([*lines, "SupportHyperplanes", ""]))
    return path


def run_once(contestant: str, path: Path, timeout: float) -> Result | None:
    folder, is_hull = path.parent, path.suffix == ".ext"
    if contestant in ("exactdd", "ppl"):
        done = run_alone([sys.executable, __file__, "--only", contestant, path], timeout + 1)
        if done is None:
            return None
        seconds, count, *with_fractions = done.output.split()
        return Result(float(seconds), done.megabytes, int(count), *map(float, with_fractions))
    command, answer = {
        "normaliz": (["normaliz", "-x=1", "input"], "input.out"),
        "lrs": (["lrs", path.name, "lrs.out"], "lrs.out"),
        "cdd": (["scdd_gmp", path.name], "input.ine" if is_hull else "input.ext"),
    }[contestant]
    if (done := run_alone(command, timeout, folder)) is None:
        return None
    if contestant == "normaliz":
        what = "support hyperplanes" if is_hull else "extreme rays"
        count = int(re.findall(rf"(\d+) {what}", (folder / answer).read_text())[0])
    else:
        count = len(set(integer_form(read_polyhedron(folder / answer)).one_sided))
    return Result(done.seconds, done.megabytes, count)


def best_of(run: Callable[[], Result | None]) -> Result | None:
    first = run()
    if first is None or first.seconds > SECONDS_WORTH_REPEATING:
        return first
    return min([first, *filter(None, (run() for _ in range(REPEATS - 1)))], key=lambda result: result.seconds)


def shuffled(polyhedron: Polyhedron, path: Path) -> Path:
    given, draw = vars(polyhedron.given), random.Random(0)
    if "A" in given:
        order = draw.sample(range(len(given["A"])), len(given["A"]))
        mixed = {key: [given[key][i] for i in order] for key in ("A", "b")}
        xd.write(Polyhedron.from_inequalities(**{**given, **mixed}), path)
    else:
        xd.write(
            Polyhedron.from_generators(**{key: draw.sample(rows, len(rows)) for key, rows in given.items()}),
            path,
        )
    return path


def random_polyhedron(kind: str, dim: int, count: int, seed: int) -> Polyhedron:
    """Planes that touch a unit ball: as doubles, to six digits, or to six digits and from below only."""
    normals = np.random.default_rng([seed, dim, count]).normal(size=(count, dim))
    normals /= np.linalg.norm(normals, axis=1)[:, None]
    if kind == "double":
        return Polyhedron.from_inequalities(normals, [1] * count)
    A = np.rint(10**6 * normals).astype(np.int64)
    if kind == "tangent":
        return Polyhedron.from_inequalities(A, [10**6] * count)
    A = -np.abs(A)  # the ball is now about (1, ..., 1), in the orthant
    return Polyhedron.from_inequalities(
        np.vstack([-np.eye(dim, dtype=np.int64), A]), [0] * dim + (10**6 + A.sum(axis=1)).tolist()
    )


def add_file_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", type=Path, help="by default, all of the corpus's bench/")
    parser.add_argument("--seed", type=int, help="draw the tangent*, double* and upper* files afresh")


def chosen_files(options: argparse.Namespace, folder: Path) -> list[Path]:
    """Files that are drawn afresh are written into `folder`."""
    files = list(options.files or sorted((CORPUS / "bench").glob("*")))
    if not files:
        raise SystemExit(f"there are no files in {CORPUS / 'bench'}; set EXACTDD_CORPUS")
    for place, file in enumerate(files):
        match = re.fullmatch(r"(tangent|double|upper)(\d+)-(\d+)", file.stem)
        if match and options.seed is not None:
            files[place] = folder / file.name
            xd.write(random_polyhedron(match[1], int(match[2]), int(match[3]), options.seed), files[place])
    return files


def compare(file: Path, folder: Path, timeout: float, patience: float) -> tuple[float, float]:
    """Print one row, and return our time over the fastest peer's, without and with Fractions."""
    polyhedron = read_polyhedron(file)
    path = write_inputs(polyhedron, folder)
    mixed_path = shuffled(polyhedron, folder / f"mixed{path.suffix}")
    ours, mixed = (best_of(lambda p=p: run_once("exactdd", p, 600)) for p in (path, mixed_path))
    if ours is None or mixed is None:
        raise SystemExit(f"{file.name}: exactdd did not finish")
    results, cells = [], []
    for peer in PEERS:
        limit = min([timeout, *(max(1, patience * result.seconds) for result in results)])
        result = best_of(lambda peer=peer, limit=limit: run_once(peer, path, limit))
        results += [result] if result else []
        cells.append(f"{result.seconds:.3f}" if result else f"> {limit:.0f}")
    if any(result.count != ours.count for result in [mixed, *results]):
        raise SystemExit(f"{file.name}: the counts differ: {[ours, mixed, *results]}")
    fastest = min(results, key=lambda result: result.seconds, default=Result(timeout, 0, 0))
    ratios = ours.seconds / fastest.seconds, ours.seconds_with_fractions / fastest.seconds
    print_row(
        *(
            file.stem,
            f"{ours.count:,}",
            f"{ours.seconds:.3f}",
            *cells,
            f"**{ratios[0]:.2f}**",
            f"{ratios[1]:.2f}",
        ),
        *(f"{mixed.seconds / ours.seconds:.2f}", f"{ours.megabytes:.0f} / {fastest.megabytes:.0f}"),
    )
    return ratios


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add_file_options(parser)
    parser.add_argument("--timeout", type=float, default=120, help="seconds for each peer")
    parser.add_argument("--patience", type=float, default=1, help="stop a peer at this multiple of the best")
    parser.add_argument("--only", choices=["exactdd", "ppl"], help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.only:
        return (time_exactdd if options.only == "exactdd" else time_ppl)(options.files[0])
    print(machine(), end="\n\n")
    print_header(
        "file", "output", "exactdd, s", *PEERS, "ratio", "with Fractions", "shuffled", "MB, ours / peer's"
    )
    ratios = {}
    with tempfile.TemporaryDirectory() as home:
        for file in chosen_files(options, Path(home)):
            with tempfile.TemporaryDirectory() as folder:
                ratios[file.stem] = compare(file, Path(folder), options.timeout, options.patience)
    plain, with_fractions = map(statistics.geometric_mean, zip(*ratios.values()))
    worst = max(ratios, key=ratios.__getitem__)
    print(f"\nGeometric mean ratio to the fastest peer: {plain:.2f} ({with_fractions:.2f} with Fractions)")
    print(f"Worst: {ratios[worst][0]:.2f} ({worst})")


if __name__ == "__main__":
    main()
