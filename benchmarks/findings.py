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
from exactdd.stress.summary import FAILURES, Tally

WRAPPERS = Path(__file__).resolve().parents[1] / "examples" / "libraries"
LIBRARIES = ("polytope", "pypoman", "pytope", "scipy")
HELPERS = ("rows", "onto", "maximize")
ADAPTERS = {
    "qhull": 2000,
    "pycddlib": 2000,
    "qhull-facets": 450,
    "pycddlib-facets": 450,
    "benpy": 200,
    "dd-standard": 220,
    "dd-modified": 220,
}
METHODS = ("highs_ds", "highs_ipm", "highs_no_presolve", "simplex", "revised_simplex", "interior_point")
CASES, LINPROG_CASES, WELL_CONDITIONED_CASES = 200, 220, 90
TIMEOUT = 3.0


def records(target: str, cases: int, seed: int, well_conditioned: bool = False) -> Iterator[Record]:
    criteria = Criteria.of(DEFAULT_TOL, (), None)
    with Sandbox(target, TIMEOUT, search_path()) as sandbox:
        contract, code = sandbox.describe({"well_conditioned": well_conditioned})
        settings = StressSettings(target, code, contract, contract.families(), seed, criteria, TIMEOUT)
        judge = Judge(lambda case: sandbox.ask(case, contract), contract, criteria)
        for number in range(cases):
            case = settings.case(number)
            yield judge.outcome(case).record(number, case)


def wrappers(library: str) -> dict[str, str]:
    """Read from the text, so that the library is loaded only in the sandbox."""
    path = WRAPPERS / f"with_{library}.py"
    names = [node.name for node in ast.parse(path.read_text()).body if isinstance(node, ast.FunctionDef)]
    return {name: f"{path}:{name}" for name in names if name not in HELPERS}


def counts(found: list[Record]) -> str:
    tally = Tally.of(found)
    if tally.declined == tally.cases:
        return "-"
    return "/".join(str(tally.verdicts.get(verdict, 0)) for verdict in FAILURES) if tally.failures else "0"


def operation_cell(target: str, seed: int) -> str:
    """Bold if even a well-conditioned case gets a wrong answer, or none."""
    easy = Tally.of(list(records(target, WELL_CONDITIONED_CASES, seed, well_conditioned=True)))
    cell = counts(list(records(target, CASES, seed)))
    return f"**{cell}**" if easy.verdicts.keys() & {"wrong", "no-answer"} else cell


def print_operations(seed: int) -> None:
    targets = [wrappers(library) for library in LIBRARIES]
    print_header("Wrapper", *LIBRARIES)
    for name in sorted({name for offered in targets for name in offered}):
        cells = (operation_cell(offered[name], seed) if name in offered else "" for offered in targets)
        print_row(f"`{name}`", *cells)


def print_by_family(runs: dict[str, list[Record]]) -> None:
    found = runs.values()
    print_header("Family", *(f"`{name}`" for name in runs))
    print_row("Cases", *map(len, found))
    for family in dict.fromkeys(record["family"] for run in found for record in run):
        print_row(f"`{family}`", *(counts([r for r in run if r["family"] == family]) for run in found))
    print_row("All", *map(counts, found))


def print_families(seed: int) -> None:
    print_by_family({adapter: list(records(adapter, cases, seed)) for adapter, cases in ADAPTERS.items()})


def print_linprog(seed: int) -> None:
    targets = {name: f"{WRAPPERS / 'with_linprog.py'}:{name}" for name in METHODS}
    print_by_family({name: list(records(target, LINPROG_CASES, seed)) for name, target in targets.items()})
    easy = (records(target, WELL_CONDITIONED_CASES, seed, True) for target in targets.values())
    print_row(f"{WELL_CONDITIONED_CASES} well-conditioned", *(counts(list(run)) for run in easy))


def main() -> None:
    tables = {"operations": print_operations, "families": print_families, "linprog": print_linprog}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=tables)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    packages = (*LIBRARIES, "numpy", "pycddlib", "cvxopt", "benpy")
    print(f"{machine()}; {', '.join(f'{name} {metadata.version(name)}' for name in packages)}")
    print(f"A cell counts {'/'.join(FAILURES)}\n")
    tables[options.table](options.seed)


if __name__ == "__main__":
    main()
