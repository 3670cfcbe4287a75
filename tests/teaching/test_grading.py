"""Every solution is graded right, and a typical mistake wrong, with a hint that gives nothing away."""

import functools
import re
import sys
import threading
from fractions import Fraction

import numpy as np
import psutil
import pytest

import exactdd as xd
from exactdd import dd
from exactdd.teaching import EXERCISES, Exercise, apart, grade

IN_CODE = ("isedge", "onlinevert", "onlinevert2")
BY_HAND = [name for name in EXERCISES if name not in IN_CODE]


def answer_of(code):
    namespace = {}
    exec(code, namespace)
    return namespace["answer"]


def solution(exercise):
    return answer_of(exercise.cell(solved=True))


def numbers(listed):
    return [Fraction(str(x)) for x in listed]


# The step that a student gets wrong, and what they write there, from the right answer.
MISTAKES = {
    "sort-vertices": ("plus", lambda a: a["plus"] + a["zero"]),
    "new-vertices": (
        "edges",
        lambda a: [p + q for p, s in a["slacks"].items() for q, t in a["slacks"].items() if s > 0 > t],
    ),
    "update-lists": ("cut", lambda a: list(a["new"])),  # forgets V0
    "find-edges": ("edges", lambda a: a["counted"]),
    "far-ends": ("limit", lambda a: [x / max(numbers(a["limit"])) for x in numbers(a["limit"])]),
    "cut-directions": ("direction", lambda a: [-x for x in numbers(a["direction"])]),
    "valid-m": ("M", lambda a: max(a["heights"].values())),
    "lost-digits": ("lerp", lambda a: a["weighted"]),
    "unbounded-edges": ("stored", lambda a: len({edge[0] for edge in a["edges"]}) + 3),
    "count-tests": ("tests", lambda a: a["plus"] + a["minus"]),
    "is-it-empty": ("empty", lambda a: list(a["rises"])),
    "m-on-the-way": ("always", lambda a: a["end"]),
    "stored-rows": ("facets", lambda a: a["stored"]),
    "benson-step": ("vertices", lambda a: [*a["vertices"], a["v"]]),
    "benson-gap": ("eps", lambda a: min(numbers(a["alphas"].values())) - 1),
    "rounded-corner": ("slacks", lambda a: {1: 0, 2: 0}),
    "shrink": ("triangle", lambda a: a["lost"]),
    "read-certificate": ("children", lambda a: [wall for wall in a["on"] if wall not in a["children"]]),
    "find-the-gap": ("short", lambda a: a["short"][:1]),
    "allowance": ("within", lambda a: []),  # asks for the row to hold exactly
    "three-verdicts": ("wrong", lambda a: a["wrong"] + a["ill-posed"]),
}


@pytest.mark.parametrize("name", BY_HAND)
def test_a_calculation_by_hand(name):
    step, mistake = MISTAKES[name]
    questions, hints, forms = set(), set(), set()
    for seed in range(20):
        exercise = Exercise(name, seed)
        right = solution(exercise)
        assert grade(exercise, right).ok
        assert grade(exercise, answer_of(exercise.cell())).verdict == "unsolved"
        result = grade(exercise, {**right, step: mistake(right)})
        assert (result.verdict, result.step) == ("wrong", step)
        assert not re.search("toleran|close|nearly", result.hint)
        questions.add(str(exercise))
        forms.add(exercise.cell())
        hints.add(re.sub(r"Look again at \w+", "", result.hint))
    assert len(questions) >= 15
    assert len(forms) == 1, "students change the seed after the form was written"
    assert len(hints) <= 2, "a hint that varies with the numbers gives some of them away"


def rows_in(question):
    """The rows `a·x >= b` that a question lists, read back from its text."""
    rows = []
    for left, b in re.findall(r"(?:row|wall) \d: +(.*) >= (\S+)", question):
        terms = {j: int(sign + (x or "1")) for sign, x, j in re.findall(r"(-?) ?(\d*) ?x(\d)", left)}
        rows.append(xd.Halfspace.ge([terms.get(j, 0) for j in "12"], b))
    return xd.Polyhedron.from_inequalities(*zip(*rows))


@pytest.mark.parametrize("seed", range(10))
def test_solutions_agree_with_the_library_on_the_question_as_printed(seed):
    def both(name):
        return rows_in(str(Exercise(name, seed))), solution(Exercise(name, seed))

    P, answer = both("find-the-gap")
    assert tuple(answer["missing"]) in P.vertices
    P, answer = both("rounded-corner")
    assert P.vertices == (tuple(numbers(answer["corner"])),) and numbers(answer["rounded"]) not in P
    P, answer = both("benson-step")
    y = [x + Fraction(str(answer["alpha"])) for x in answer["v"]]
    assert y in P and [x - Fraction(1, 10**9) for x in y] not in P
    P, answer = both("m-on-the-way")
    P &= xd.Polyhedron.from_generators([[0, 0]], [[1, 0], [0, 1]])
    assert P.vertices == tuple(tuple(numbers(v)) for v in answer["last"])


@pytest.mark.parametrize("seed", range(5))
def test_the_verdicts_of_the_exercise_are_those_of_check(seed):
    exercise = Exercise("three-verdicts", seed)
    delta, answer = Fraction(re.search(r"δ = ([\d.]+)", str(exercise))[1]), solution(exercise)

    def problem(e):
        A = [[-1, 0], [0, -1], [-1, -1], [-1 - delta, delta - 1]]
        return xd.Polyhedron.from_inequalities(A, [0, 0, -Fraction(1, 3) - e, -Fraction(1, 3)])

    for name, big_m in re.findall(r"(\w): M = (\S+)", str(exercise)):
        run = problem(Fraction(big_m) / 10**16)
        expected = next((verdict for verdict in ("ill-posed", "wrong") if name in answer[verdict]), "close")
        assert xd.check(problem(0), vertices=run.vertices, rays=run.rays, scale=1).verdict == expected


def test_a_seed_gives_the_same_numbers_everywhere():
    assert str(Exercise("valid-m", 7)) == str(Exercise("valid-m", "7")) != str(Exercise("valid-m", 8))
    assert str(Exercise("valid-m", "Zo\u00eb Ng")) == str(Exercise("valid-m", " Zoe\u0308  Ng "))


def test_any_plain_way_to_write_an_answer_will_do():
    exercise = Exercise("new-vertices", 59)
    right = solution(exercise)
    retyped = {
        "slacks": {name.lower(): float(slack) for name, slack in right["slacks"].items()},
        "edges": {(edge[1], edge[0]) for edge in right["edges"]},
        "new": [[float(x) for x in numbers(point)] for point in reversed(right["new"])],
    }
    assert grade(exercise, retyped).ok


def point_text(point):
    return f"({', '.join(map(str, point))})"


@pytest.mark.parametrize(
    ("name", "step", "retyped"),
    [
        ("sort-vertices", "plus", lambda letters: [", ".join(letters)]),
        ("new-vertices", "edges", " ".join),
        ("new-vertices", "edges", lambda edges: ", ".join(map("-".join, edges))),
        ("new-vertices", "new", lambda points: list(map(point_text, points))),
        ("new-vertices", "new", lambda points: f"[{', '.join(map(point_text, points))}]"),
        ("new-vertices", "new", lambda points: np.array(list(map(numbers, points)), dtype="float32")),
        ("update-lists", "new", lambda new: {v: " ".join(map(str, on)) for v, on in new.items()}),
        ("stored-rows", "facets", lambda rows: "".join(map(str, rows))),
        ("far-ends", "end", point_text),
        ("rounded-corner", "rounded", lambda point: np.array(numbers(point), dtype="float32")),
    ],
)
def test_an_answer_may_be_written_as_the_question_prints_it_or_in_any_float(name, step, retyped):
    for seed in range(5):
        exercise = Exercise(name, seed)
        right = solution(exercise)
        assert grade(exercise, {**right, step: retyped(right[step])}).ok


@pytest.mark.parametrize(
    ("name", "step", "given", "cause"),
    [
        ("new-vertices", "new", [(1 - 1 / 3, 0, 2)], "rounded by Python"),
        ("cut-directions", "direction", np.array([3, 2]) / 13**0.5, "rounded by Python"),
        ("valid-m", "M", 2**0.5, "rounded by Python"),
        ("far-ends", "end", (4, ...), "still holds"),
        ("new-vertices", "new", {"AB": (1, 2, 3)}, "not dict"),
        ("new-vertices", "edges", ["A", "B"], "not two letters"),
        ("sort-vertices", "plus", [1, 2], "not a letter"),
        ("stored-rows", "facets", "1 -2", "not a whole number"),
        ("stored-rows", "facets", ["A"], "not a whole number"),
    ],
)
def test_a_fault_of_form_is_not_blamed_on_the_method(name, step, given, cause):
    result = grade(Exercise(name), {step: given})
    assert result.verdict == "wrong" and cause in result.hint


def test_trying_a_function_on_the_inputs_does_not_change_them():
    exercise = Exercise("onlinevert")
    exercise.inputs[0][0].vertices.clear()
    assert exercise.inputs[0][0].vertices


def test_a_decimal_is_taken_as_written():
    exercise = next(
        e for seed in range(99) if "/3" in str(solution(e := Exercise("benson-gap", seed))["eps"])
    )
    right = solution(exercise)
    third = Fraction(right["eps"])
    assert grade(exercise, {**right, "eps": third.numerator / third.denominator}).ok
    for near in (round(float(third), 12), third + Fraction(1, 10**30)):
        assert grade(exercise, {**right, "eps": near}).verdict == "wrong"


def test_half_an_answer_is_graded_as_far_as_it_goes():
    exercise = Exercise("valid-m")
    heights = solution(exercise)["heights"]
    assert grade(exercise, {"heights": heights}).hint == "What is there is right. Still to do: 'M'."
    assert grade(exercise, {"heights": {**heights, "B": ...}}).verdict == "unsolved"
    assert "at C" in grade(exercise, {"heights": {"A": ..., "B": ..., "C": -1}}).hint


@pytest.mark.parametrize("name", BY_HAND)
def test_nonsense_is_never_right_and_raises_nothing(name):
    exercise = Exercise(name)
    right = solution(exercise)
    for nonsense in ("?!", float("nan"), [[]], {"Z": 1}, {}, [], True, print, [None], 10**5000):
        assert not grade(exercise, nonsense)
        assert not any(grade(exercise, {**right, step: nonsense}) for step in right)


@pytest.mark.parametrize(
    "call", [lambda: Exercise("sort"), lambda: Exercise("isedge", 0.5), lambda: grade("isedge", None)]
)
def test_a_wrong_call_is_an_error_and_no_grade(call):
    with pytest.raises(xd.InputError):
        call()


@pytest.mark.parametrize("name", IN_CODE)
def test_a_function(name):
    exercise = Exercise(name, "Ada")
    assert grade(exercise, solution(exercise)).ok
    assert grade(exercise, answer_of(exercise.cell())).verdict == "unsolved"


COMBINATORIAL = "sum(common <= facets for facets in P.facets_of.values()) == 2"
# A piece of the solution, a slip in its place, and what the hint says.
SLIPS = [
    ("isedge", "return not any", "return len(common) >= len(P.vertices[u]) - 1 or not any", "is none"),
    ("isedge", "return not any", "return bool(common) and not any", "segment"),
    ("isedge", " if w not in (u, v)", "", "own two ends"),
    ("isedge", "return not any", "not any", "end in a return"),
    ("onlinevert", COMBINATORIAL, f"common and {COMBINATORIAL}", "an empty set for False"),
    ("onlinevert", COMBINATORIAL, "True", "comes from no edge"),
    ("onlinevert", COMBINATORIAL, "len(common) >= len(a) - 1", "comes from no edge"),
    ("onlinevert", "result[x].add(P.next_facet)", "pass", "which is in V0"),
    ("onlinevert", "slack[u] * q - slack[v] * p", "slack[u] * p - slack[v] * q", "nor of slack 0"),
    ("onlinevert", "/ (slack[u] - slack[v])", "/ float(slack[u] - slack[v])", "keep to Fractions"),
    ("onlinevert", "return result", "return list(result)", "expected a dict"),
    ("onlinevert2", "directions if vertices else {}", "directions", "is any point left"),
    ("onlinevert2", COMBINATORIAL, f"(at[u][-1] or at[v][-1]) and {COMBINATORIAL}", "lacks a direction"),
    ("onlinevert2", COMBINATORIAL, "len(common) >= len(a) - 1", "comes from no edge"),
]


@pytest.mark.parametrize(("name", "right", "slip", "hint"), SLIPS)
def test_a_typical_slip_in_a_function(name, right, slip, hint):
    exercise = Exercise(name)
    code = exercise.cell(solved=True)
    assert code.count(right) == 1
    result = grade(exercise, answer_of(code.replace(right, slip)))
    assert result.verdict == "wrong" and hint in result.hint


def stubborn(P, u, v):
    while True:
        try:
            while True:
                print("still here")
        except BaseException:
            pass


@pytest.mark.parametrize(
    ("function", "hint"),
    [
        (stubborn, r"did not end within 0.3 s, and was stopped in line \d+"),
        (lambda P, u, v: sum(range(10**15)), "did not end"),  # never comes back to the interpreter
        (lambda P, u, v: P.facets_of[99], r"inputs\[0\]\) raises KeyError: 99, in line"),
        (lambda P, u, v: sys.exit(0), "raises SystemExit"),
        (lambda P, u, v: __import__("os")._exit(0), "ended its process"),
        (lambda P: True, "raises TypeError"),
        (True, "the function itself"),
    ],
)
def test_a_function_that_does_not_answer_is_wrong_and_leaves_nothing(function, hint, capsys):
    children = set(psutil.Process().children())
    result = grade(Exercise("isedge"), function, time_limit=0.3 if "did not" in hint else 60)
    assert result.verdict == "wrong" and re.search(hint, result.hint)
    assert set(psutil.Process().children()) <= children
    assert len(capsys.readouterr().out) < 3000


def test_a_function_that_fills_the_memory_is_stopped(monkeypatch):
    monkeypatch.setattr(apart, "MOST_MEMORY", 100 * 2**20)
    hoarding = lambda P, u, v: (b"x" * 2**27, __import__("time").sleep(60))  # noqa: E731
    assert "took over 100 MiB" in grade(Exercise("isedge"), hoarding, time_limit=60).hint


@functools.cache
def holds(facets, common):
    return common <= facets


def with_helpers(P, u, v, *, ends=2):
    print("asked")
    return sum(holds(on, P.facets_of[u] & P.facets_of[v]) for on in P.facets_of.values()) == ends


def test_a_function_may_have_helpers_and_print_and_be_graded_in_a_thread(capsys):
    grades = []
    thread = threading.Thread(target=lambda: grades.append(grade(Exercise("isedge"), with_helpers)))
    thread.start()
    thread.join()
    assert grades[0].ok and capsys.readouterr().out.startswith("asked\nasked\n")
    assert grade(Exercise("isedge"), dd.isedge).ok


def test_a_function_that_cannot_be_sent_is_not_called_wrong():
    lock = threading.Lock()
    with pytest.raises(xd.InputError, match="cannot be sent"):
        grade(Exercise("isedge"), lambda P, u, v: lock)
