"""Implementations for the runner's tests: right, wrong and unruly."""

import faulthandler
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

import exactdd as xd


def right(A, b):
    floats = xd.Polyhedron.from_inequalities(A, b).floats
    return floats.vertices, floats.rays, floats.lines


def right_facets(points, rays):
    floats = xd.Polyhedron.from_generators(points, rays).floats
    return floats.A, floats.b, floats.A_eq, floats.b_eq


def right_image(C, A, b):
    return xd.solve(xd.Vlp(C, A, b)).upper_image


def sometimes_wrong(A, b):
    vertices, rays, lines = right(A, b)
    return vertices[1:] if len(vertices) > 3 and np.random.random() < 0.9 else vertices, rays, lines


def drops_last_vertex(A, b):
    vertices, rays, lines = right(A, b)
    return vertices[:-1], rays, lines


def held_at_gate(A, b):
    """While a file `limit.N` is in the current folder, waits there after N calls in all."""
    with open("calls", "a") as file:
        file.write(f"{os.getpid()}\n")
    while (limit := _limit()) and len(Path("calls").read_text().split()) > limit:
        Path(f"held.{os.getpid()}").touch()
        time.sleep(0.02)
    return sometimes_wrong(A, b)


def _limit():
    """In a name, since Windows deletes no file while it is being read."""
    return next((int(path.suffix[1:]) for path in Path().glob("limit.*")), None)


def unruly(A, b):
    """The first entry of b picks the misdeed."""
    deed = DEEDS[int(b[0])]
    if deed == "segfault":
        print("last words\x1b[2J", flush=True)
        faulthandler._read_null()
    if deed == "exit":
        os._exit(0)
    if deed == "hang":
        sleeper = [sys.executable, "-c", "import time; time.sleep(300)"]
        child = subprocess.Popen(sleeper, start_new_session=True)
        Path("pids").write_text(f"{os.getpid()} {child.pid}")
        sum(range(10**15))  # holds the interpreter's lock, and heeds no signal handler
    while deed == "flood":
        print("x" * 100_000)
    if deed == "sys-exit":
        sys.exit(3)
    if deed == "decline":
        raise NotImplementedError
    if deed == "chatter":
        print('{"answer": {}}\n' * 1000)
    garbage = {"none": None, "text": "done", "ragged": [[1], [1, 2]], "wide": [[1, 2, 3]], "nan": [[np.nan]]}
    return garbage[deed] if deed in garbage else right(A, b)


DEEDS = "fine segfault exit hang flood sys-exit decline chatter none text ragged wide nan".split()  # noqa: SIM905


def crashes_on_many_rows(A, b):
    if len(A) > 2:
        os.abort()
    return right(A, b)
