"""cddlib and lrs read what we write, and we read what they write."""

import re
import subprocess

import pytest

import exactdd as xd
from tests.support import ROOT, corpus_cases, corpus_file, need_program, run

# The peers are slow on the description opposite to the one that these files give.
HARD_IN_REVERSE = re.compile(
    r"ccc6|cyclic1[47]|kq20|kkd|integralpoints|trunc7|cube8|metric40|ccc5|cut16|ccp5"
)


def cdd(path):
    subprocess.run([need_program("scdd_gmp"), path.name], cwd=path.parent, capture_output=True, timeout=120)
    return path.with_suffix(".ext" if path.suffix == ".ine" else ".ine")


def lrs(path):
    done = subprocess.run([need_program("lrs"), path], capture_output=True, timeout=120)
    path.with_suffix(".out").write_bytes(done.stdout)
    return path.with_suffix(".out")


@pytest.mark.parametrize("peer", [cdd, lrs])
@pytest.mark.parametrize("row", corpus_cases(where=lambda row: not row["file"].startswith("bench/")))
def test_the_peer_converts_our_file_to_the_same_set(row, peer, tmp_path):
    P = xd.read(corpus_file(row["file"]))
    given, other = ("ine", "ext") if row["given"] == "H" else ("ext", "ine")
    sides = [given] if P.is_empty or HARD_IN_REVERSE.search(row["file"]) else [given, other]
    for suffix in sides:
        xd.write(P, tmp_path / f"from-{suffix}.{suffix}", to="h" if suffix == "ine" else "v")
        assert xd.read(peer(tmp_path / f"from-{suffix}.{suffix}")) == P


def read_sets(path):
    size, *lines = path.read_text().split("begin")[1].split("end")[0].strip().splitlines()
    universe = set(range(1, int(size.split()[1]) + 1))
    listed = [(line.split()[1], set(map(int, line.split(":")[1].split()))) for line in lines]
    return [universe - members if count.startswith("-") else members for count, members in listed]


@pytest.mark.parametrize(
    "content",
    [
        (ROOT / "examples/cube.ine").read_text(),
        "H-representation\nbegin\n5 4 integer\n0 1 0 0\n0 0 1 0\n9 1 1 1\n0 0 0 1\n-2 1 1 1\nend\n",
        "V-representation\nbegin\n5 3 integer\n1 0 0\n0 1 0\n1 0 2\n1 1 1\n1 -1 1\nend\n",
    ],
    ids=["cube", "unbounded", "generators"],
)
def test_incidence_and_adjacency_equal_those_of_cddlib(content, tmp_path):
    given, found = (".ext", ".ine") if content.startswith("V") else (".ine", ".ext")
    (tmp_path / f"cdd{given}").write_text(content)
    cdd(tmp_path / f"cdd{given}")
    assert (
        run(
            "convert", tmp_path / f"cdd{given}", "-o", tmp_path / f"ours{found}", "--incidence", "--adjacency"
        ).returncode
        == 0
    )

    def relations(stem):
        listed = xd.read(tmp_path / f"{stem}{found}")
        rows = (
            (tmp_path / f"{stem}{found}")
            .read_text()
            .split("rational")[-1]
            .split("end")[0]
            .strip()
            .splitlines()
        )
        names = [xd.arithmetic.integer_vector(xd.arithmetic.exact_vector(row.split())) for row in rows]
        assert listed == xd.read(tmp_path / f"cdd{given}")
        name = {side: (lambda i: names[i - 1]) if side == found[1] else (lambda i: i) for side in "ie"}
        return [
            {
                (name[suffix[0]](i), name[to](j))
                for i, members in enumerate(read_sets(tmp_path / f"{stem}.{suffix}"), 1)
                for j in members
            }
            for suffix, to in (("ecd", "i"), ("icd", "e"), ("ead", "e"), ("iad", "i"))
        ]

    assert relations("ours") == relations("cdd")
