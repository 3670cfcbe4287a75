"""A certificate proves that no vertex is missing: read one by hand, then try to forge one."""

# %%
from fractions import Fraction
from itertools import combinations

import exactdd as xd
from exactdd.teaching.plain import confirm, dot, point, points, print_table

A, b = [[-1, 0], [0, -1], [1, 0], [0, 1], [1, 1]], [0, 0, 2, 2, 3]
NAMES = ["x >= 0", "y >= 0", "x <= 2", "y <= 2", "x + y <= 3"]


def read_by_hand(certificate):
    vertices = [tuple(map(Fraction, vertex)) for vertex in certificate.answer["vertices"]]
    ((_, apex, walls),) = certificate.proof["faces"]
    print(f"vertices: {points(vertices)}\nproof: {certificate.proof}\n\nSlacks")

    slacks = [[level - dot(a, vertex) for vertex in vertices] for a, level in zip(A, b)]
    print_table(["wall", "row", *map(point, vertices)], [[i, NAMES[i], *row] for i, row in enumerate(slacks)])
    confirm(min(map(min, slacks)) >= 0, "every listed point meets every row")

    on = {wall: {i for i, slack in enumerate(slacks[wall]) if not slack} for wall in walls}
    children = [wall for wall in walls if apex not in on[wall]]
    confirm(children, "some wall misses the apex")
    print(f"\nThe apex is point {apex}.")
    for child in children:
        confirm(len(on[child]) == 2, "a child holds two points")
        ends = []
        for end in sorted(on[child]):
            onward = [wall for wall in walls if on[wall] & on[child] == {end}]
            confirm(onward, "each end of a child lies on a second wall")
            ends.append(f"point {end} is also on wall {onward[0]}")
        print(f"  Wall {child} misses it: {', and '.join(ends)}.")


pentagon = xd.Polyhedron.from_inequalities(A, b)
certificate = xd.certify(pentagon)
read_by_hand(certificate)
confirm(xd.verify(certificate, problem=pentagon).ok, "the checker accepts the certificate")


# %%
def every_proof(point_count):
    """All proofs that use every point and have one entry. Wall 5 is the checker's own t >= 0."""
    for size in range(len(A) + 2):
        for walls in combinations(range(len(A) + 1), size):
            for apex in range(point_count):
                faces = [[[], apex, list(walls)]]
                yield {
                    "flat": [[], []],
                    "side": "generators",
                    "points": [*range(point_count)],
                    "faces": faces,
                }


def forge(certificate):
    honest = certificate.to_json()
    vertices = honest["answer"]["vertices"]

    def verdicts(listed):
        forged = {**honest, "answer": {**honest["answer"], "vertices": listed}}
        return [xd.verify({**forged, "proof": proof}) for proof in every_proof(len(listed))]

    confirm(any(verdict.ok for verdict in verdicts(vertices)), "the search finds a proof of the true list")
    lists = {f"without {point(v)}": [w for w in vertices if w != v] for v in vertices}
    lists |= {f"with {point(v)}": [*vertices, v] for v in (["2", "2"], ["1", "1"])}
    table = []
    for name, listed in lists.items():
        results = verdicts(listed)
        accepted = sum(verdict.ok for verdict in results)
        confirm(not accepted, "no proof of a wrong list is accepted")
        table.append([name, len(results), accepted])
    print()
    print_table(["forged list", "proofs tried", "accepted"], table)


forge(certificate)
