"""The tables of docs/findings.md: how often other libraries fail, by operation and by family.

The cases and verdicts are those of `exactdd stress`. Nothing is shrunk, as the tables need only counts.
"""

import argparse
import ast
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from measure import machine, print_header, print_row

from exactdd.checking import DEFAULT_TOL, Criteria
from exactdd.stress.jobs import Record, StressSettings
from exactdd.stress.judging import Judge
from exactdd.stress.sandbox import Sandbox, search_path
from exactdd.stress.summary import Tally
from exactdd.stress.targets import DEFAULT_TIMEOUT

WRAPPERS = Path(__file__).resolve().parents[1] / "examples" / "libraries"
LIBRARIES = ("polytope", "pypoman", "pytope", "scipy")
ADAPTERS = ("qhull", "qhull-facets", "pycddlib", "pycddlib-facets")
HELPERS = ("rows", "onto", "maximize")


def records(target: str, cases: int, seed: int, well_conditioned: bool = False) -> Iterator[Record]:
    criteria = Criteria.of(DEFAULT_TOL, (), None)
    with Sandbox(target, DEFAULT_TIMEOUT, search_path()) as sandbox:
        contract, code = sandbox.describe({"well_conditioned": well_conditioned})
        settings = StressSettings(target, code, contract, contract.families(), seed, criteria, DEFAULT_TIMEOUT)
        judge = Judge(lambda case: sandbox.ask(case, contract), contract, criteria)
        for number in range(cases):
            case = settings.case(number)
            yield judge.outcome(case).record(number, case)


def wrappers(library: str) -> dict[str, str]:
    """Read from the text, so that the library is loaded only in the sandbox."""
    path = WRAPPERS / f"with_{library}.py"
    names = [node.name for node in ast.parse(path.read_text()).body if isinstance(node, ast.FunctionDef)]
    return {name: f"{path}:{name}" for name in names if name not in HELPERS}


def bugs(tally: Tally) -> int:
    return tally.verdicts.get("wrong", 0) + tally.verdicts.get("no-answer", 0)


def operation_cell(target: str, cases: int, seed: int) -> str:
    easy, mixed = (Tally.of(list(records(target, cases, seed, is_easy))) for is_easy in (True, False))
    first = "-" if easy.declined == cases else f"**{bugs(easy)}**" if bugs(easy) else "0"
    return f"{first} / {bugs(mixed)} / {mixed.verdicts.get('ill-posed', 0)}"


def print_operations(cases: int, seed: int) -> None:
    print(f"Of {cases} cases: bugs if well-conditioned / bugs in all families / hard inputs in all families\n")
    targets = [wrappers(library) for library in LIBRARIES]
    print_header("Wrapper", *LIBRARIES)
    for name in sorted({name for offered in targets for name in offered}):
        cells = (operation_cell(offered[name], cases, seed) if name in offered else "" for offered in targets)
        print_row(f"`{name}`", *cells)


def family_cell(found: list[Record]) -> str:
    if not found:
        return "-"
    tally = Tally.of(found)
    counts = (bugs(tally), tally.verdicts.get("ill-posed", 0), tally.verdicts.get("redundant", 0))
    return " / ".join(f"{100 * n / tally.cases:.0f}" for n in counts) if tally.failures else "0"


def print_families(cases: int, seed: int) -> None:
    print(f"Of {cases} cases, in per cent of each family: bugs / hard inputs / untidy lists\n")
    runs = [list(records(adapter, cases, seed)) for adapter in ADAPTERS]
    print_header("Family", *(f"`{adapter}`" for adapter in ADAPTERS))
    for family in dict.fromkeys(record["family"] for run in runs for record in run):
        print_row(f"`{family}`", *(family_cell([r for r in run if r["family"] == family]) for run in runs))
    print_row("All", *map(family_cell, runs))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--cases", type=int, default=100, help="for each wrapper; 0 skips the table")
    parser.add_argument("--adapter-cases", type=int, default=500, help="for each adapter; 0 skips the table")
    options = parser.parse_args()
    packages = (*LIBRARIES, "numpy", "pycddlib", "cvxopt")
    print(f"{machine()}; {', '.join(f'{name} {metadata.version(name)}' for name in packages)}\n")
    if options.cases:
        print_operations(options.cases, options.seed)
        print()
    if options.adapter_cases:
        print_families(options.adapter_cases, options.seed)


if __name__ == "__main__":
    main()
