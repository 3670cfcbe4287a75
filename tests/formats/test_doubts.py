"""What a reader cannot know, it says: a doubtful first row, few digits, two names for one file."""

import os
import warnings

import pytest
from click.testing import CliRunner

import exactdd as xd
from exactdd.cli.app import main
from exactdd.cli.common import keep_apart
from exactdd.formats import InputWarning
from tests.formats.samples import POINTS, SAMPLES, TRIANGLE
from tests.formats.test_text_formats import parse

pytestmark = pytest.mark.filterwarnings("error::exactdd.formats.InputWarning")


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs a command line, beside these files."""
    monkeypatch.chdir(tmp_path)

    def run(line, **files):
        for name, text in files.items():
            (tmp_path / name).write_text(text)
        return CliRunner().invoke(main, line.split())

    return run


def count(content, **options):
    return len(parse(content, **POINTS, **options).given.vertices)


@pytest.mark.parametrize(
    ("content", "what"),
    [
        ("0,1\n1,0\n0,0\n", "header"),
        ("Two words\n0 1\n1 0\n0 0\n", "header"),
        ("2 2\n0 0\n2 0\n", "size line"),
        ("2,2\n7,7\n9,8\n", "size line"),
        ("2\n0.5\n7\n", "size line"),
    ],
)
def test_a_first_row_that_could_be_either_is_data_with_a_warning(content, what):
    with pytest.warns(InputWarning, match=rf"{what}.*--first-row data\|skip") as caught:
        assert count(content) == 3
    assert caught[0].filename.endswith("test_text_formats.py")
    assert (count(content, first_row="data"), count(content, first_row="skip")) == (3, 2)


@pytest.mark.parametrize(
    ("content", "what"),
    [
        ("0,1\n2,3.0\n6,3.5\n4,7.25\n", "header"),
        ("3 2\n10 10\n14 10\n10 13\n", "size line"),
        ("2 3\n0.0 0.5\n9.0 0.5\n0.0 9.5\n", "size line"),
    ],
)
def test_a_first_row_that_is_likely_no_data_is_refused(content, what):
    with pytest.raises(xd.InputError, match=rf"line 1: could be a {what}.*--first-row data\|skip"):
        count(content)
    assert (count(content, first_row="data"), count(content, first_row="skip")) == (4, 3)


def test_under_a_header_the_first_row_is_data():
    assert count("x,y\n0,1\n1,0\n0,0\n") == count("x,y\n0,1\n1,0\n0,0\n", first_row="skip") == 3
    with pytest.raises(xd.InputError, match="first_row must be one of data, skip"):
        count("1,2\n", first_row="header")


@pytest.mark.parametrize(
    "line", ["convert p", "crosscheck p", "certify p", "check p q", "verify c --problem p"]
)
def test_a_command_warns_in_one_line_and_takes_the_flag(line, command):
    command("certify p --table points --first-row data -o c", p="0,1\n1,0\n0,0\n", q="1,0\n0,0\n0,1\n")
    warned = command(f"{line} --table points")
    assert warned.exit_code == 0 and warned.stderr.startswith("exactdd: warning: p, line 1: ")
    assert warned.stderr.count("\n") == 1
    settled = command(f"{line} --table points --first-row data")
    assert (settled.exit_code, settled.stderr) == (0, "")


@pytest.mark.parametrize("line", ["check headed plain", "check plain headed"])
def test_check_skips_only_the_first_row_that_is_in_doubt(line, command):
    rows = "2,3\n6,3\n4,7\n"
    done = command(f"{line} --table points --first-row skip", plain=rows, headed=f"0,1\n{rows}")
    assert done.stdout.startswith("exact") and not done.stderr


@pytest.mark.parametrize(("third", "tol"), [("0.3333", "1e-3"), ("0.333333", "1e-5"), ("0.25", None)])
def test_few_digits_get_a_hint_that_works(third, tol, command):
    files = {"p": '{"vertices": [[0, 0], [1, 0], [0, "1/3"]]}', "q": f"0 0\n1 0\n0 {third}\n"}
    done = command("check p q", **files)
    assert done.exit_code == 1
    if tol is None:
        assert not done.stderr
    else:
        assert f"--tol {tol}\n" in done.stderr and command(f"check p q --tol {tol}").exit_code == 0


def test_nul_bytes_do_no_harm_after_the_end_only():
    text = "V-representation\nbegin\n3 3 real\n1 0 0\n1 4 0\n1 0 1.5\nend"
    for whole in (text, text + "\n", SAMPLES["porta inequalities"].text, SAMPLES["mps"].text):
        assert parse(whole + "\0" * 999) == TRIANGLE
    with pytest.raises(xd.InputError, match="NUL"):
        parse("1 2\n3 4" + "\0" * 999, **POINTS)


def test_no_two_outputs_share_a_file(tmp_path):
    one, two, link = (str(tmp_path / name) for name in ("Résumé.txt", "re\u0301sume\u0301.TXT", "link"))
    with pytest.raises(xd.InputError, match="--html would overwrite -o on a disk that ignores case"):
        keep_apart([], {"-o": one, "--html": two})
    (tmp_path / "in").write_text("")
    os.link(tmp_path / "in", link)  # one file under two names, as on such a disk
    with pytest.raises(xd.InputError, match="-o would overwrite the input"):
        keep_apart([str(tmp_path / "in")], {"-o": link})


def test_reading_arrays_leaves_the_warning_filters_alone(tmp_path, monkeypatch):
    """They belong to the whole process, so even a change for a moment can outlast another thread's."""
    from exactdd.formats import arrays

    xd.write(TRIANGLE, tmp_path / "p.npz")
    load, seen, filters = arrays._load_npy, [], warnings.filters
    before = list(filters)
    monkeypatch.setattr(arrays, "_load_npy", lambda data: seen.append(list(warnings.filters)) or load(data))
    assert xd.read(tmp_path / "p.npz") == TRIANGLE
    assert seen and all(during == before for during in seen) and warnings.filters is filters
