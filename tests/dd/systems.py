"""Small systems with small integers, so that degeneracy is common."""

from hypothesis import strategies as st

from exactdd.arithmetic import integer_vector
from exactdd.dd import Plan, Run


@st.composite
def systems(draw):
    dim = draw(st.integers(1, 5))
    normals = st.lists(st.integers(-2, 2), min_size=dim, max_size=dim)
    # Right sides that are never negative keep the origin inside, or most large systems would be empty.
    levels = st.integers(draw(st.sampled_from([0, 0, -1])), 2)
    rows = draw(
        st.lists(st.tuples(normals, levels), min_size=draw(st.sampled_from([0, dim + 2])), max_size=9)
    )
    equations = draw(
        st.lists(st.tuples(normals, st.integers(0, 1)), max_size=draw(st.sampled_from([0, 0, 3])))
    )
    return {
        "A": [a for a, _ in rows],
        "b": [b for _, b in rows],
        "A_eq": [a for a, _ in equations],
        "b_eq": [b for _, b in equations],
        "ambient_dim": dim,
    }


def finished(plan, big_m=None, cuts=None, **options):
    run = Run(plan.cone, big_m, **options)
    for cut in plan.cuts if cuts is None else cuts:
        run.cut_ge(cut.a, cut.b)
    return run


def valid_m(plan: Plan):
    return 1 + max(map(plan.cone.height, finished(plan).vertices), default=0)


def answer(run):
    return run.vertices, tuple(sorted(map(integer_vector, run.rays)))
