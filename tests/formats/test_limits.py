"""The limits on input hold, and a killed write leaves nothing for ever."""

import gzip
import subprocess
import sys

import pytest

import exactdd as xd
from exactdd.arithmetic import rational
from exactdd.formats import atomic, source
from tests.formats.test_text_formats import parse


@pytest.mark.parametrize(
    "text", ["9" * 90_000 + "e99999", "0." + "9" * 90_000 + "e-99999", "100e99999"], ids=len
)
def test_digits_count_with_the_exponent_written_out(text):
    with pytest.raises(xd.InputError, match="limit of 100,000"):
        rational(text)
    assert rational("1e100000") * rational("1.0e-100000") == 1


def test_a_large_gzip_file_is_refused_by_the_size_that_it_states(tmp_path, monkeypatch):
    (tmp_path / "a.gz").write_bytes(
        gzip.compress(b"1 2\n")[:10] + bytes(2**22) + (3 * 2**30).to_bytes(4, "little")
    )
    monkeypatch.setattr(gzip, "GzipFile", None)  # nothing is unpacked
    with pytest.raises(xd.InputError, match="limit of 2 GiB"):
        xd.read(tmp_path / "a.gz")


def test_a_gzip_file_of_many_members_is_measured_first(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "MAX_UNPACKED_BYTES", 400)
    monkeypatch.setattr(source, "_KEPT_UNMEASURED", 100)
    (tmp_path / "a.gz").write_bytes(gzip.compress(b"1 2\n") * 100)
    assert source.Source.open(tmp_path / "a.gz").data == b"1 2\n" * 100
    (tmp_path / "a.gz").write_bytes(gzip.compress(b"1 2\n") * 101)
    with pytest.raises(xd.InputError, match="more than the limit"):
        source.Source.open(tmp_path / "a.gz")


@pytest.mark.parametrize("sizes", ["10000001 1 0 2 0", "1 100001 0 2 0", "1 100000 0 101 0", "1 1 0 1001 0"])
def test_the_header_of_a_vlp_file(sizes):
    with pytest.raises(xd.InputError, match=r"line 1: .* limit"):
        parse(f"p vlp min {sizes}\ne\n")


@pytest.mark.skipif(sys.platform == "win32", reason="without locks, a draft must first grow old")
def test_the_next_write_removes_the_draft_of_a_killed_one_and_no_other(tmp_path):
    code = (
        "import os, sys; from exactdd.formats import atomic; "
        "os.fsync = lambda _: (print(flush=True), input()); atomic.write_atomically(sys.argv[1], 'new')"
    )
    (tmp_path / "mine.part").write_text("kept")
    command = [sys.executable, "-c", code, tmp_path / "a"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as writer:
        writer.stdout.readline()
        atomic.write_atomically(tmp_path / "b", "other")
        assert len(list(tmp_path.glob(".exactdd-*"))) == 1
        writer.kill()
    atomic.write_atomically(tmp_path / "b", "other")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["b", "mine.part"]
