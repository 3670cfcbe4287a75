"""`check` of HiGHS's solution file for each netlib model, as a ratio to our solving that model.

    python benchmarks/solutions.py [--only WORD] [--repeats N]

Both read the model afresh. Solving gives the value and the point, as `exactdd solve` does. The check judges
the status, the value, the solution and the multipliers. Times are the least CPU seconds, without imports.
"""

import argparse
import csv
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import highspy
from measure import CORPUS, machine, print_header, print_row

import exactdd as xd

MODELS = CORPUS / "models"


def write_solution(model: Path, solution: Path) -> None:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(model))
    highs.run()
    highs.writeSolution(str(solution), 0)


def solve(path: Path) -> str:
    model = xd.read_model(path)
    best = model.feasible_set.minimize(model.C[0])
    assert best.point or best.status == "empty"
    return best.status


def check(path: Path, solution: Path) -> str:
    result = xd.check(xd.read_model(path), solution)
    assert result.verdict in str(result)
    return result.verdict


def timed(work: Callable[[], str], repeats: int) -> tuple[str, float]:
    seconds = []
    for _ in range(repeats):
        started = time.process_time()
        answer = work()
        seconds.append(time.process_time() - started)
    return answer, min(seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--only", default="", help="only the files whose name holds this")
    parser.add_argument("--repeats", type=int, default=2, help="the first run may load modules")
    options = parser.parse_args()
    rows = csv.DictReader((MODELS / "expected.tsv").read_text().splitlines(), delimiter="\t")
    print(f"{machine()}; HiGHS {highspy.Highs().version()}\n")
    print_header("File", "Status", "Verdict", "Solve, s", "Check, s", "Ratio, at most 3")
    with tempfile.TemporaryDirectory() as folder:
        for path in (MODELS / row["file"] for row in rows if options.only in row["file"]):
            write_solution(path, solution := Path(folder, "highs.sol"))
            status, solving = timed(partial(solve, path), options.repeats)
            verdict, checking = timed(partial(check, path, solution), options.repeats)
            times = f"{solving:.3f}", f"{checking:.3f}", f"{checking / solving:.1f}"
            print_row(path.name, status, verdict, *times)


if __name__ == "__main__":
    main()
