"""`exactdd stress` on an Octave function and on a C++ program, against the same function in Python.

python benchmarks/other_languages.py [CASES]

The target: Octave takes at most twice Python's time, plus one start of Octave.
"""

import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from measure import machine, print_header, print_row, run_alone

ROUNDS = 3
FILES = {
    "largest.py": "def largest(points, c):\n    return (points @ c).max()\n",
    "largest.m": "function y = largest(points, c)\n  y = max(points * c);\n",
    "largest.cpp": """#include <algorithm>
#include <cstdio>
#include <vector>
int main() {
  for (int n, d; std::scanf("%d %d", &n, &d) == 2; std::fflush(stdout)) {
    std::vector<double> numbers(n * d + 2 + d), sums(n);  // the points, the size of c, and c
    for (double& x : numbers) std::scanf("%lf", &x);
    for (int i = 0; i < n * d; ++i) sums[i / d] += numbers[i] * numbers[n * d + 2 + i % d];
    std::printf("%.17g\\n", *std::max_element(sums.begin(), sums.end()));
  }
}
""",
    "corners.py": """from itertools import combinations
import numpy as np
def corners(A, b):
    found = np.empty((0, 2))
    for pair in map(list, combinations(range(len(b)), 2)):
        if abs(np.linalg.det(A[pair])) > 1e-9:
            x = np.linalg.solve(A[pair], b[pair])
            if (A @ x <= b + 1e-9).all() and (np.abs(found - x).max(axis=1) > 1e-7).all():
                found = np.vstack([found, x])
    return found
""",
    "corners.m": """function found = corners(A, b)
  found = zeros(0, 2);
  for pair = nchoosek(1:numel(b), 2)'
    if abs(det(A(pair, :))) > 1e-9
      x = A(pair, :) \\ b(pair);
      if all(A * x <= b + 1e-9) && all(max(abs(found - x'), [], 2) > 1e-7)
        found = [found; x'];
      end
    end
  end
""",
}
PROGRAM = ["--command", "./largest", "--exchange", "plain", "--task", "maximum", "--points"]
PLANE = ["--dims", "2", "--without", "unbounded"]
ROWS = [
    ("maximum over points, Octave", ["largest.py:largest"], ["largest.m"]),
    ("vertices in the plane, Octave", ["corners.py:corners", *PLANE], ["corners.m", *PLANE]),
    ("maximum over points, C++ kept alive", ["largest.py:largest"], [*PROGRAM, "--keep-alive"]),
]


def seconds(command: list[object], folder: Path) -> float:
    runs = [run_alone(command, 60, folder) for _ in range(ROUNDS)]
    return statistics.median(run.seconds if run else float("inf") for run in runs)


def main(cases: int) -> None:
    stress = [
        sys.executable,
        "-m",
        "exactdd",
        "stress",
        "--cases",
        cases,
        "--well-conditioned",
        "--threads",
        1,
    ]
    if not (shutil.which("octave-cli") and shutil.which("g++")):
        sys.exit("this needs octave-cli and g++")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, text in FILES.items():
            (folder / file).write_text(text)
        subprocess.run(["g++", "-O2", "-w", "-o", "largest", "largest.cpp"], cwd=folder, check=True)
        start = seconds(["octave-cli", "--quiet", "--no-history", "--eval", "1;"], folder)
        print(f"{machine()}. {cases} cases, the median of {ROUNDS} runs. Octave starts in {start:.2f} s.\n")
        print_header("Function", "Python, s", "Other, s", "Ratio", "Share of the target")
        for title, ours, theirs in ROWS:
            python, other = (seconds([*stress, *words], folder) for words in (ours, theirs))
            ratios = other / python, other / (2 * python + start)
            print_row(title, *(f"{number:.2f}" for number in (python, other, *ratios)))


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 500)
