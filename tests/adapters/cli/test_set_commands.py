import pytest

from closedglobal.adapters.cli import main


@pytest.fixture
def run(tmp_path, capsys):
    (tmp_path / "data.txt").write_text("1 2 1\n1 2 3 1\n3 4 0\n4 0\n")

    def run(command, *flags):
        status = main([command, str(tmp_path / "data.txt"), "--format", "cp4im", *flags])
        out, err = capsys.readouterr()
        return status, out, err.replace("closedglobal: ", "").splitlines()

    return run


def test_answers(run):
    assert run("cluster", "-k", "2") == (0, "1 2 (2)\n4 (2)\n", ["least support 2, optimal"])
    assert run("cluster", "-k", "2", "--by", "size", "--count") == (0, "2\n", ["least size 1, optimal"])
    assert run("cluster", "-k", "3") == (0, "", ["no patterns found", "no clustering exists"])
    assert run("cover", "-k", "2", "--target", "0") == (0, "4 (2)\n", ["accuracy 2, optimal"])
    assert run("cover", "-k", "1", "--by", "area", "--forbid", "1", "--min-size", "2")[1:] == (
        "3 4 (1)\n",
        ["area 2, optimal"],
    )


def test_a_timeout(run):
    told = ["partial result: stopped by --timeout", "area 0, at most 8"]
    assert run("cover", "-k", "2", "--by", "area", "--timeout", "1e-9") == (0, "", told)


@pytest.mark.parametrize(
    ("words", "message"),
    [("cluster -k 0", "k is 0"), ("cover -k 1", "needs a target"), ("cover -k 1 --target 7", "'7' is not a class")],
)
def test_bad_input(run, words, message):
    status, out, (line,) = run(*words.split())
    assert (status, out) == (1, "") and message in line
