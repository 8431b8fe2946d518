import io
import json
import os
import shlex
import signal
import subprocess
import sys
import time
import zlib

import pytest

from benchmarks import jars
from closedglobal.adapters.cli import main
from support import data, java

COMMAND = [sys.executable, "-m", "closedglobal.adapters.cli"]
ENDLESS = ["mine", "wide.dat", "-s", "1", "--kind", "frequent"]


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "paper.dat").write_text("1 3 4\n2 3 5\n1 2 3 5\n2 5\n1 2 3 5\n2 3 5\n")
    (tmp_path / "wide.dat").write_text(" ".join(map(str, range(200))))
    (tmp_path / "prices.csv").write_text("item;price\n1;0,5\n2;1\n3;2\n4;1\n5;1\n6;9\n")
    (tmp_path / "sales.csv").write_text("who,what,paid\nann,tea,y\nbob,tea,n\nann,jam,y\n")

    def run(words, *more):
        try:
            status = main([*words.split(), *map(str, more)])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("flags", "lines"),
    [
        ("-s 4", ["(6)", "2 3 5 (4)", "2 5 (5)", "3 (5)"]),
        ("--min-support 70% --min-size 1 -j 2", ["2 5 (5)", "3 (5)"]),
        ("-s 0.3 --count", ["6"]),
        ("-s 2 --require 3 --forbid 2,4 --max-support 4", ["1 3 (3)"]),
        ("-s 2 --kind maximal", ["1 2 3 5 (2)"]),
        ("-s 2 --weights prices.csv --max-cost 2.5 --min-size 2", ["1 3 (3)", "2 5 (5)"]),
        ("--top-k 1 --by area -j 2 --output-format csv", ['"2 3 5",4,12.0', "items,support,score"]),
    ],
)
def test_mine(run, flags, lines):
    status, out, err = run(f"mine paper.dat {flags}")
    assert (status, sorted(out.splitlines()), err) == (0, lines, "")


@pytest.mark.parametrize(
    ("words", "lines"),
    [
        ("rules -s 5 --min-confidence 1", ["2 => 5 (5) 1.0 1.2", "5 => 2 (5) 1.0 1.2"]),
        ("rules -s 2 -c 0 --count -j 2", ["50"]),
        ("rules -s 2 -c 100% --non-redundant --antecedent-require 1,2", ["1 2 => 3 5 (2) 1.0 1.5"]),
        ("rules -s 2 -c 0.5 --consequent-allow 1 --min-improvement 0 --min-lift 1.1", ["3 => 1 (3) 0.6 1.2"]),
        ("rules -s 2 -c 0 --top-k 1 --by lift --max-consequent-size 1 --forbid 2", ["1 => 3 (3) 1.0 1.2"]),
        ("skypatterns -s 2", ["2 3 5 (4) 12", "2 5 (5) 10"]),
        ("skypatterns -s 2 --by support,all_confidence --max-size 1", ["2 (5) 1.0", "3 (5) 1.0", "5 (5) 1.0"]),
    ],
)
def test_rules_and_skypatterns(run, words, lines):
    status, out, err = run(words.replace(" ", " paper.dat ", 1))
    assert (status, sorted(out.splitlines()), err) == (0, lines, "")


def test_classes_on_the_command_line(run):
    source = "sales.csv --transaction-column 1 --item-column 2 --class-column paid -s 1"
    assert run(f"rules {source} -c 1 --classes --non-redundant --consequent-allow y")[1] == "jam => y (1) 1.0 2.0\n"
    assert run(f"skypatterns {source} --by growth_rate --target-class n")[1] == "tea (2) 1.0\n"


@pytest.mark.parametrize("command", ["mine", "rules -c 1", "skypatterns"])
def test_an_empty_result_says_why(run, command):
    status, out, err = run(f"{command} paper.dat -s 99")
    assert (status, out, "only 6 transactions" in err) == (0, "", True)


def test_only_results_go_to_standard_output(run):
    _, out, err = run("mine paper.dat -s 2 --count --stats")
    assert (out, "11 nodes, 0 failures" in err) == ("6\n", True)
    _, out, err = run("mine paper.dat -s 2 --count --limit 2")
    assert (out, "partial" in err) == ("2\n", True)


def test_columns_are_numbered_from_1_and_output_goes_to_a_file(run, tmp_path):
    flags = "--transaction-column 1 --item-column 2 --class-column paid --top-k 1 --by chi2 -o best.jsonl"
    assert run(f"mine sales.csv {flags}") == (0, "", "")
    assert json.loads((tmp_path / "best.jsonl").read_text()) == {"items": ["jam", "tea"], "support": 1, "score": 2}


def test_info_from_standard_input(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO("order;item\n1;a\n1;b\n2;a\n".encode("utf-16"))))
    facts = dict(line.split(": ", 1) for line in run("info -")[1].splitlines())
    understood = {"transactions": "2", "items": "2", "format": "long", "separator": "semicolon", "encoding": "utf-16"}
    assert understood.items() <= facts.items()


@java.needs_java
def test_xcsp3_and_back(run, tmp_path):
    status, out, err = run("xcsp3 paper.dat -s 2 --min-size 2 -o paper.xml")
    assert (status, out, "the mdd encoding" in err) == (0, "", True)
    (tmp_path / "ace.txt").write_text(jars.solve("ace", tmp_path / "paper.xml"))
    decoded, mined = run("decode paper.xml ace.txt --data paper.dat"), run("mine paper.dat -s 2 --min-size 2")
    assert sorted(decoded[1].splitlines()) == sorted(mined[1].splitlines()) != []


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "required"),
        ("mine paper.dat", "--min-support"),
        ("mine paper.dat -s 0", "percentage"),
        ("mine paper.dat -s many", "percentage"),
        ("mine paper.dat -s 1 --kind open", "invalid choice"),
        ("mine paper.dat -s 1 --require 9", "unknown item"),
        ("mine paper.dat --top-k 1 --by lift", "invalid choice"),
        ("mine paper.dat -s 1 --by area", "--top-k"),
        ("mine paper.dat --top-k 1 --by chi2", "--class-column"),
        ("mine paper.dat --top-k 1 --kind maximal", "leave out --kind"),
        ("mine paper.dat -s 1 --weights sales.csv --max-cost 1", "sales.csv: line 2"),
        ("mine paper.dat -s 1 -o paper.dat", "also an input"),
        ("mine paper.dat -s 1 -o nowhere/out", "cannot write"),
        ("mine nothing.dat -s 1", "nothing.dat: No such file"),
        ("mine sales.csv -s 1 --item-column 0", "numbered from 1"),
        ("rules paper.dat -s 1", "--min-confidence"),
        ("rules paper.dat -s 1 -c 80", "percentage"),
        ("rules paper.dat -s 1 -c 1 --by lift", "--top-k"),
        ("rules paper.dat -s 1 -c 1 --top-k 1 -j 2", "leave out --jobs"),
        ("rules paper.dat -s 1 -c 1 --classes", "--class-column"),
        ("skypatterns paper.dat -s 1 --by lift", "one of support"),
        ("info prices.csv --format fimi", "line 1"),
        ("xcsp3 paper.dat -s 1 --encoding table --max-bytes 9", "would take"),
        ("decode paper.dat paper.dat", "no XCSP3 instance"),
    ],
)
def test_an_error_is_one_line(run, words, cause):
    status, out, err = run(words)
    assert (bool(status), out, err.count("\n")) == (True, "", 1)
    assert cause in err


@pytest.mark.usefixtures("run")
def test_a_closed_pipe_ends_quietly():
    with subprocess.Popen([*COMMAND, *ENDLESS], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        assert child.stdout.readline().endswith(b"(1)\n")
        child.stdout.close()
        assert (child.stderr.read(), child.wait()) == (b"", 0)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a POSIX shell and /dev/full")
@pytest.mark.usefixtures("run")
@pytest.mark.parametrize(
    ("line", "status", "out", "cause"),
    [
        ("mine paper.dat -s 2 >&-", 1, "", "standard output is closed"),
        ("info paper.dat >&-", 1, "", "standard output is closed"),
        ("rules paper.dat -s 2 -c 1 >/dev/full", 1, "", "No space left"),
        ("rules paper.dat -s 2 -c 0 --count -o n.txt >&- <&- && cat n.txt", 0, "50\n", ""),
        ("mine paper.dat -s 2 --count --stats 2>&-", 0, "6\n", ""),
        ("mine paper.dat -s 2 --count --stats 2>/dev/full", 0, "6\n", ""),
        ("mine nothing.dat -s 2 2>&-", 1, "", ""),
    ],
)
def test_closed_and_full_streams(line, status, out, cause):
    done = subprocess.run(f"{shlex.join(COMMAND)} {line}", shell=True, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (status, out, bool(cause))
    assert cause in done.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
@pytest.mark.usefixtures("run")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_keeps_the_old_file(number, tmp_path):
    (tmp_path / "out.gz").write_text("old")
    before = set(tmp_path.iterdir())
    command = [*COMMAND, *ENDLESS, "-o", "out.gz", "--timeout", "30"]
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)
    ) as child:
        while child.poll() is None and not any(path.stat().st_size for path in set(tmp_path.iterdir()) - before):
            time.sleep(0.01)
        child.send_signal(number)
        assert (child.stderr.read(), child.wait()) == (b"", 128 + number)
    assert (set(tmp_path.iterdir()), (tmp_path / "out.gz").read_text()) == (before, "old")


@data.needs_data
def test_lines_are_lcms(run):
    lines = run("mine -s 812", data.FOLDER / "fimi" / "mushroom.dat.gz")[1].encode().splitlines()
    assert (len(lines), sum(map(zlib.crc32, lines))) == data.expected("mushroom", 812)


@data.needs_data
@pytest.mark.parametrize(("name", "n_rows", "n_items", "min_support", "count"), data.FORMAT_FILES)
def test_real_files(run, name, n_rows, n_items, min_support, count):
    path = data.FOLDER / "formats" / name
    assert run("info", path)[1].startswith(f"transactions: {n_rows}\nitems: {n_items}\n")
    assert run(f"mine -s {min_support} --count", path) == (0, f"{count}\n", "")
