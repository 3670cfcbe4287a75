import json

import numpy as np
import pytest
from click.testing import CliRunner

import exactdd as xd
from exactdd.cli.check import command

A = [[-1, 0, 0], [0, -1, 0], [0, 0, -1], [-1, -1, -1], [-1, -2, 0], [-3, -1, -1], [0, -1, -3]]
B = [0, 0, 0, -3, -3, -4, -2]
PROBLEM = xd.Polyhedron.from_inequalities(A, B)
ORTHANT = xd.Polyhedron.from_inequalities(A[:3], B[:3])


class Method:
    """The double description method in floats, with one slip at most."""

    def __init__(self, start, slip=None):
        self.entries = [np.r_[1, x] for x in start.vertices] + [np.r_[0, r] for r in start.rays]
        self.incidence, self.count, self.slip = start.incidence, len(start.A), slip

    vertices = property(lambda self: [g[1:] / g[0] for g in self.entries if g[0]])
    rays = property(lambda self: [g[1:] for g in self.entries if not g[0]])

    def edges(self):
        return [(i, j) for j in range(len(self.entries)) for i in range(j) if self.are_joined(i, j)]

    def are_joined(self, i, j):
        common = self.incidence[i] & self.incidence[j]
        return bool(self.entries[i][0]) and sum(common <= rows for rows in self.incidence) == 2

    def cut(self, a, b):
        slacks, kept = [np.r_[b, -a] @ g for g in self.entries], []
        for g, rows, slack in zip(self.entries, self.incidence, slacks):
            is_on = abs(slack) < 1e-9 and self.slip != ("vertex" if g[0] else "ray")
            kept += [(g, rows | {self.count} if is_on else rows)] if slack > -1e-9 else []
        for i, j in self.edges():
            if slacks[i] * slacks[j] < -1e-9:
                g = abs(slacks[j]) * self.entries[i] + abs(slacks[i]) * self.entries[j]
                rows = self.incidence[i] & self.incidence[i if self.slip == "stale" else j]
                kept.append((g / g[0], rows | {self.count}))
        self.entries, self.incidence = map(list, zip(*sorted(kept, key=lambda pair: not pair[0][0])))
        self.count += 1


def trace(slip=None):
    steps, state = [], None
    for count in range(3, len(A) + 1):
        if state is None:
            state = Method(xd.checking.online.Start(ORTHANT), slip)
            state.incidence = [{0, 1, 2}, *[set(np.flatnonzero(r == 0).tolist()) for r in state.rays]]
        else:
            state.cut(np.array(A[count - 1]), B[count - 1])
        lists = {"incidence": list(map(sorted, state.incidence)), "edges": state.edges()}
        parts = {"vertices": np.array(state.vertices).tolist(), "rays": np.array(state.rays).tolist()}
        steps.append({"rows": count, **parts, "answers": lists})
    return steps


@pytest.mark.parametrize(("slip", "first"), [(None, None), ("stale", 1), ("vertex", 2), ("ray", 2)])
def test_a_slip_in_the_lists_is_found_at_its_own_cut(slip, first):
    online = xd.check_online(lambda start: Method(start, slip), ORTHANT, zip(A[3:], B[3:]), lists=True)
    for result in (online, xd.check_trace(PROBLEM, trace(slip))):
        assert result.first_wrong == first
        assert result.ok if slip is None else result.result.answers["incidence"] == "wrong"


def test_repeated_and_idle_cuts_keep_their_places():
    cuts = [(A[3], B[3]), (A[3], B[3]), ([-1, 0, 0], 5), ([-2, 0, 0], 0), (A[4], B[4])]
    assert xd.check_online(Method, ORTHANT, cuts, lists=True).ok


def test_lists_that_are_asked_for_must_be_there():
    result = xd.check_online(lambda start: ORTHANT.floats, ORTHANT, [], lists=True)
    assert "needs incidence, edges or faces" in result.error


def test_the_start_brings_its_own_lists():
    result = xd.check_online(lambda start: start, xd.Polyhedron.box([0] * 3, [1] * 3), [], lists=True)
    assert result.result.answers == dict.fromkeys(("incidence", "edges", "faces"), "exact")


def test_a_trace_says_which_rows_it_has_no_step_for():
    steps = trace()
    whole, gap, early = (xd.check_trace(PROBLEM, s) for s in (steps, steps[:1] + steps[2:], steps[:-1]))
    assert whole.skipped == () and "after every cut" in str(whole)
    assert (gap.skipped, early.skipped) == ((4,), (len(A),))
    assert "the list after row 4." in str(gap) and "every cut" not in str(early)


def test_a_place_out_of_range_names_its_list_once():
    with pytest.raises(xd.InputError, match=r"^edges: holds the place 2"):
        xd.check(xd.Polyhedron.box([0], [1]), vertices=[[0], [1]], edges=[[1, 2]])


def test_steps_may_skip_rows_and_the_first_counts_as_zero():
    assert xd.check_trace(PROBLEM, {"steps": trace()[::2]}).ok
    result = xd.check_trace(PROBLEM, trace("stale")[1:])
    assert (result.first_wrong, result.rows) == (0, 4)


@pytest.mark.parametrize("steps", [[], "file", [{"vertices": []}], [{"rows": 8, "vertices": []}], [3]])
def test_what_is_no_trace_is_refused(steps):
    with pytest.raises(xd.InputError, match="step"):
        xd.check_trace(PROBLEM, steps)


@pytest.mark.parametrize(("slip", "first"), [(None, None), ("ray", 2), ("unusable", 4)])
def test_the_command_names_the_first_wrong_step(tmp_path, slip, first):
    steps = trace(slip)
    steps[-1]["answers"]["edges"] += [(0, 99)] * (slip == "unusable")
    files = {tmp_path / "problem.json": {"A": A, "b": B}, tmp_path / "trace.json": {"steps": steps}}
    for path, value in files.items():
        path.write_text(json.dumps(value))
    done = CliRunner().invoke(command, [*map(str, files), "--json"])
    assert (done.exit_code, json.loads(done.stdout)["first_wrong"]) == (int(bool(slip)), first)
    assert ("first to go wrong" in CliRunner().invoke(command, list(map(str, files))).stdout) == bool(slip)


def test_an_exception_in_an_edge_test_is_a_finding():
    result = xd.check_edge_test(lambda i, j, tight: 1 / (j - 2) != 0, ORTHANT)
    assert [mistake.pair for mistake in result.mistakes] == [(0, 2)]
    assert "raised ZeroDivisionError" in str(result)


def test_a_key_that_is_not_judged_is_named():
    problem = xd.Polyhedron.from_inequalities([[-1], [1]], [0, 4])
    result = xd.check_trace(problem, [{"rows": 2, "vertices": [[0], [4]], "adjacency": [[7], []]}])
    assert result.ok and "Not judged: adjacency." in str(result)
