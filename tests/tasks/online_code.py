"""Code that takes one cut at a time and keeps adjacency lists, into which a slip can be planted."""

import numpy as np

from exactdd import dd


class Modified:
    """In floats. An entry is `(x, 1)` or `(direction, 0)`, with the set of the rows that it lies on."""

    slip = None

    def __init__(self, start):
        self.rows = len(start.A)
        entries = [np.append(x, t) for t, part in ((1, start.vertices), (0, start.rays)) for x in part]
        self.entries = list(zip(entries, start.incidence))

    def cut(self, a, b):
        row, self.rows = self.rows, self.rows + 1
        excess = [x @ np.append(a, -b) for x, _ in self.entries]
        kept = []
        for (x, on), s in zip(self.entries, excess):
            is_forgotten = self.slip == ("vertex on the plane" if x[-1] else "parallel direction")
            if s < 1e-9:
                kept.append((x, on | {row} if s > -1e-9 and not is_forgotten else on))
        for (p, on_p), s in zip(self.entries, excess):
            for (q, on_q), t in zip(self.entries, excess):
                if s > 1e-9 and t < -1e-9 and self._is_edge(p, q, on_p & on_q):
                    x = s * q - t * p
                    inherited = on_p if self.slip == "stale entry" else on_p & on_q
                    kept.append((x / (x[-1] or np.abs(x).max()), inherited | {row}))
        self.entries = sorted(kept, key=lambda entry: -entry[0][-1]) if any(x[-1] for x, _ in kept) else []

    def _is_edge(self, p, q, shared):
        return sum(shared <= on and bool(p[-1] or q[-1] or not x[-1]) for x, on in self.entries) == 2

    def vertices(self):
        return [x[:-1] for x, _ in self.entries if x[-1]]

    def rays(self):
        return [x[:-1] for x, _ in self.entries if not x[-1]]

    def incidence(self):
        return [on for _, on in self.entries]


SLIPS = ("vertex on the plane", "parallel direction", "stale entry")


def with_slip(slip):
    return type("Slipping", (Modified,), {"slip": slip})


def standard(big_m):
    """The standard method in float64, as a function that yields its steps."""

    def steps(A, b):
        dim = A.shape[1]
        run = dd.Run.standard(dd.Cone.orthant(-b[:dim]), big_m, arithmetic="float64")
        for a, bound in zip(A[dim:], b[dim:]):
            run.cut_le(a, bound)
            yield run.vertices

    return steps
