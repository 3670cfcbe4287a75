"""The verdicts on bensolve's solutions and approximations, with each report that is not ok.

    python benchmarks/bensolve_fronts.py [--problems 50] [--first 0] [--folder FOLDER]

PyPI's benpy has no option for eps, so the command is built from the source that benpy installs. That needs
`cc` and GLPK's header. The problems have 2 to 4 objectives, either sense, the orthant or another cone, and
small integers or floats. bensolve's primal algorithm approximates from outside, and its dual from inside.
"""

import argparse
import subprocess
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from importlib.metadata import files
from pathlib import Path

import numpy as np
from measure import print_header, print_row

import exactdd as xd
from exactdd.checking import CheckResult

EPS = "0.5"
VERDICTS = ("exact", "close", "redundant", "ill-posed", "wrong")


def drawn(seed: int) -> xd.Vlp:
    """With more rows than variables, bensolve's dual algorithm may stop when it is asked for solutions."""
    rng = np.random.default_rng(seed)
    q = int(rng.integers(2, 5))
    n = int(rng.integers(*{2: (10, 40), 3: (6, 16), 4: (5, 9)}[q]))
    C, A, b = rng.normal(0, 2, (q, n)), rng.normal(0.5, 2, (n, n)), rng.uniform(1, 10, n)
    if rng.random() < 0.5:
        C, A, b = C.round(), A.round(), b.round()
    cone = np.eye(q) * 4 - np.roll(np.eye(q), 1, axis=1) if rng.random() < 0.4 else None
    sense = ("min", "max")[rng.integers(2)]
    return xd.Vlp(C, A, b, bounds=(0, 10), sense=sense, cone=cone, k=[1] * q, numbers="typed")


def built(folder: Path) -> Path:
    sources = [file.locate() for file in files("benpy") or () if file.match("bslv_*.c")]
    subprocess.run(["cc", "-O1", "-w", *sources, "-lglpk", "-lm", "-o", folder / "bensolve"], check=True)
    return folder / "bensolve"


def results(seed: int, bensolve: Path, folder: Path) -> Iterator[tuple[str, CheckResult]]:
    xd.write(problem := drawn(seed), folder / f"{seed}.vlp")

    def run(algorithm: str, eps: str) -> Path:
        prefix = f"{seed}-{algorithm}-{eps}"
        options = ["-w", "-s", "-A", algorithm, "-a", algorithm, "-e", eps, "-o", prefix]
        subprocess.run([bensolve, f"{seed}.vlp", *options], cwd=folder, capture_output=True, check=True)
        # Its eps is along this vector, and ours along k.
        assert np.allclose(np.abs(np.loadtxt(folder / f"{prefix}_c.sol")), 1)
        return folder / f"{prefix}_pre_img_p.sol"

    for algorithm, side in (("primal", "outer"), ("dual", "inner")):
        yield f"{algorithm}: image, solutions", (whole := xd.check(problem, run(algorithm, "1e-7")))
        yield f"{algorithm}: nondominated", xd.check(problem, nondominated=whole.claim.vertices)
        rough = xd.check(problem, run(algorithm, EPS), eps=EPS, side=side)
        yield f"{algorithm}: {side} approximation, solutions", rough


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problems", type=int, default=50)
    parser.add_argument("--first", type=int, default=0, help="the seed of the first problem")
    parser.add_argument("--folder", type=Path, help="keep bensolve's files here")
    options = parser.parse_args()
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    with tempfile.TemporaryDirectory() as scratch:
        bensolve = built(Path(scratch))
        for seed in range(options.first, options.first + options.problems):
            for name, result in results(seed, bensolve, options.folder or Path(scratch)):
                counts[name][result.verdict] += 1
                if not result:
                    print(f"Problem {seed}, {name}\n{result}\n", flush=True)
    print_header("Claim", *VERDICTS)
    for name, row in sorted(counts.items()):
        print_row(name, *[row[verdict] for verdict in VERDICTS])


if __name__ == "__main__":
    main()
