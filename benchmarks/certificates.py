"""Certify beside convert, and verify beside lrs: python benchmarks/certificates.py [FILE ...]

Each time is that of a whole command, on one thread. Without files, it takes bench/ of the corpus.
With --seed, the random files of bench/ give way to fresh ones of the same kinds and sizes.
lrs is stopped once it has taken --patience times as long as verify, which leaves a bound on the ratio.
"""

import argparse
import json
import statistics
import sys
import tempfile
from pathlib import Path

from convert import add_file_options, chosen_files, write_inputs
from measure import machine, print_header, print_row, run_alone

from exactdd.formats import read_polyhedron

SECONDS_THAT_COUNT_FOR_LRS, SECONDS_ALWAYS_ALLOWED = 1, 30


def seconds(command: list[object], timeout: float) -> float | None:
    done = run_alone(command, timeout)
    return done and done.seconds


def exactdd(timeout: float, *arguments: object) -> float | None:
    return seconds([sys.executable, "-m", "exactdd", *arguments], timeout)


def measure(
    file: Path, folder: Path, options: argparse.Namespace, ratios: dict[str, dict[str, float]]
) -> None:
    source, target = write_inputs(read_polyhedron(file), folder), folder / "certificate.json"
    converting = exactdd(options.timeout, "convert", source, "-o", folder / "answer.json", "--threads", 1)
    proving = exactdd(options.timeout, "certify", source, "-o", target, "--threads", 1)
    if converting is None or proving is None:
        return print_row(file.stem, "-", "-", f"{converting or 0:.2f}", f"> {options.timeout:g}", *"----")
    share = proving / max(10 * converting, SECONDS_ALWAYS_ALLOWED)
    ratios["certify / allowed"][file.stem] = share
    proof = json.loads(target.read_bytes())["proof"]
    kind = f"{len(proof['cuts']):,} cuts" if "cuts" in proof else f"{len(proof.get('faces', ())):,} faces"
    cells = [file.stem, kind, f"{target.stat().st_size / 1000:,.0f}"]
    cells += [f"{value:.2f}" for value in (converting, proving, share)]
    if (checking := exactdd(options.timeout, "verify", target)) is None:
        return print_row(*cells, f"> {options.timeout:g}", "-", "-")
    limit = max(SECONDS_THAT_COUNT_FOR_LRS, options.patience * checking)
    peer = seconds(["lrs", source, folder / "lrs.out"], limit)
    ratio = checking / (peer or limit)
    if (peer or limit) >= SECONDS_THAT_COUNT_FOR_LRS:
        ratios["verify / lrs"][file.stem] = ratio
    peer_cells = (f"{peer:.2f}", f"{ratio:.2f}") if peer else (f"> {limit:.1f}", f"< {ratio:.2f}")
    return print_row(*cells, f"{checking:.2f}", *peer_cells)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add_file_options(parser)
    parser.add_argument("--timeout", "--time-limit", type=float, default=120, help="seconds for each command")
    parser.add_argument("--patience", type=float, default=3, help="stop lrs at this multiple of verify")
    options = parser.parse_args()
    print(machine(), end="\n\n")
    print_header(
        *("file", "proof", "kB", "convert, s", "certify, s", "certify / allowed"),
        *("verify, s", "lrs, s", "verify / lrs"),
    )
    ratios: dict[str, dict[str, float]] = {"certify / allowed": {}, "verify / lrs": {}}
    with tempfile.TemporaryDirectory() as home:
        for file in (files := chosen_files(options, Path(home))):
            with tempfile.TemporaryDirectory() as folder:
                measure(file, Path(folder), options, ratios)
    print("\nAllowed is 10 times the conversion, or 30 s. verify counts where lrs needs over a second.")
    print("Where lrs was stopped, the bound stands for the ratio. A timeout is in no mean.")
    for name, values in ratios.items():
        if values:
            worst, mean = max(values, key=values.__getitem__), statistics.geometric_mean(values.values())
            counted = f"{len(values)} of {len(files)} files"
            print(f"{name}: geometric mean {mean:.2f}, worst {values[worst]:.2f} ({worst}), on {counted}")


if __name__ == "__main__":
    main()
