"""A plain double description method, into which one bug at a time can be planted."""

from fractions import Fraction
from functools import partial

from exactdd.dd import Plan


def double_description(A, b, bug=None):
    """In fractions and homogeneous coordinates (x, t), so that the planted bug is the only error."""
    plan, dim = Plan.from_inequalities(A, b), A.shape[1]
    apex = plan.cone.apex
    rows = [(*n, -dot(n, apex)) for n in plan.cone.normals] + [(*[0] * dim, 1)]
    start = [(*apex, 1), *((*z, 0) for z in plan.cone.directions)]
    members = [(g, {i for i, row in enumerate(rows) if dot(row, g) == 0}) for g in start]
    threshold = Fraction(1, 10**6) if bug == "absolute-threshold" else 0
    for label, cut in enumerate(plan.cuts, len(rows)):
        slacks = [(dot((*cut.a, -cut.b), g), g, tight) for g, tight in members]
        plus, minus = [m for m in slacks if m[0] > threshold], [m for m in slacks if m[0] < -threshold]
        joined = set() if bug == "mishandled-v0" else {label}
        after = [(g, tight | joined) for s, g, tight in slacks if abs(s) <= threshold]
        after += [(g, tight) for _, g, tight in plus]
        for s, p, on_p in plus:
            for t, q, on_q in minus:
                common = on_p & on_q
                if len(common) < dim - len(plan.lines) - 1:
                    continue
                if bug == "weak-edge-test" or sum(common <= tight for _, tight in members) == 2:
                    new = [s * y - t * x for x, y in zip(p, q)]
                    scale = new[-1] or max(map(abs, new), default=1) or 1
                    after.append((tuple(x / scale for x in new), common | {label}))
        members = after
        if len(members) > 100:
            raise NotImplementedError("too many to go on")
    vertices, rays = ([g[:-1] for g, _ in members if bool(g[-1]) == kind] for kind in (True, False))
    if bug == "small-m":
        vertices = [v for v in vertices if plan.cone.height(v) < 1000]
    if bug == "dropped-ray" and len(rays) > dim:
        rays.pop()
    if not vertices:
        return []
    return [[list(map(float, row)) for row in part] for part in (vertices, rays, plan.lines)]


def dot(left, right):
    return sum(x * y for x, y in zip(left, right))


BUGS = ["weak-edge-test", "absolute-threshold", "small-m", "dropped-ray", "mishandled-v0"]


def with_bug(bug):
    return partial(double_description, bug=bug)
