import random

import pytest

from exactdd.arithmetic import dot
from exactdd.engine import IntegerCone, graph


@pytest.mark.parametrize(("width", "count"), [(4, 12), (4, 60), (7, 14)])
def test_long_rows_give_the_same_plain_rays_and_their_rows(monkeypatch, width, count):
    rng = random.Random(0)
    points = [[rng.randint(-(2**150), 2**150) for _ in range(width - 2)] for _ in range(count)]
    rows = [(1, *point, dot(point, point)) for point in points]
    cone = IntegerCone.of(rows, [], width)
    monkeypatch.setattr(graph, "_LONG_ENTRY", 2**10_000)
    assert sorted(cone.rays()) == sorted(IntegerCone.of(rows, [], width).rays())
    for name in cone.names():
        assert set(map(type, cone.ray(name))) == {int}
        assert set(cone.rows_on(name)) == {row for row in rows if not dot(row, cone.ray(name))}
