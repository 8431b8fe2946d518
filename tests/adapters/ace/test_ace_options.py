"""Each of ACE's options that we call safe is tried here, on models whose search needs restarts."""

import io
import random
import re
from functools import cache
from itertools import product

import pytest

from closedglobal import Database, datasets
from closedglobal.adapters import xcsp3
from closedglobal.adapters.ace.options import SAFE
from closedglobal.adapters.cli import main
from closedglobal.adapters.cli.commands import solve as command
from support import ace, java, oracle

pytestmark = java.needs_java

# For the options whose values are not all listed.
SAMPLES = {
    "s": ["all", "1000"],
    "t": ["600s", "600000"],
    "r_n": ["100000"],
    "seed": ["3"],
    "lc": ["0", "3"],
    "r_c": ["1"],
    "r_f": ["1.5", "2"],
    "v": ["-1", "1"],
}
VALUES = {name: SAMPLES.get(name) or values.split("|") for name, values in SAFE.items()}


@cache
def model(seed, encoding):
    """An instance with its solutions' number, and one with an objective with its optimum."""
    rng = random.Random(seed)
    rows = [frozenset(item for item in range(8) if rng.random() < 0.62) for _ in range(12)]
    weights = [rng.randint(-4, 9) for _ in range(8)]
    allowed = {items: s for items, s in oracle.patterns(rows, 2).items() if (s + len(items)) % 3}
    file = io.StringIO()
    xcsp3.export(Database(rows, items=range(8)), 2, file, encoding=encoding, support=True)
    terms = ",".join(f"x[{item}]" for item in range(8))
    xml = file.getvalue().replace("</constraints>", f"<intension>ne(mod(add(s,{terms}),3),0)</intension></constraints>")
    objective = f'<maximize type="sum"><list>x[] s</list><coeffs>{" ".join(map(str, weights))} 1</coeffs></maximize>'
    best = max(s + sum(weights[item] for item in items) for items, s in allowed.items())
    with_objective = xml.replace('"CSP"', '"COP"').replace(
        "</instance>", f"<objectives>{objective}</objectives></instance>"
    )
    return xml, len(allowed), with_objective, best


def is_right(options, seed, encoding):
    xml, n_solutions, with_objective, best = model(seed, encoding)
    # Bivs needs an objective, and ACE stops with an error without one.
    listing, solutions = ace.solved_by_ace(xml, *(each for each in options if each != "-valh=Bivs"))
    optimisation, _ = ace.solved_by_ace(with_objective, *options)
    return (
        listing.is_complete and optimisation.is_complete and (len(solutions), optimisation.bound) == (n_solutions, best)
    )


def test_ace_is_right_under_each_safe_option():
    """Each run has every option, with the next of its values. So each value meets each encoding."""
    n_rounds = max(map(len, VALUES.values()))
    for n, encoding in product(range(n_rounds), ["propagator", "decomposition", "table"]):
        options = [f"-{name}={values[n % len(values)]}" for name, values in VALUES.items()]
        assert is_right(options, n % 4, encoding), options


def paper(**options):
    file = io.StringIO()
    xcsp3.export(datasets.paper_example(), 2, file, encoding="propagator", **options)
    return io.StringIO(file.getvalue())


@pytest.mark.parametrize(
    "option",
    [
        *("-p=FC", "-p=BT", "-p=SAC3", "-p=ESAC3", "-p= sac3", "-propagation/clazz=SAC3", "-os=INCREASING"),
        *("-os=dichotomic", "-optimization/strategy=INCREASING", "-bdc=3", "-ng=NO"),
    ],
)
def test_an_option_under_which_ace_is_wrong_is_refused(option):
    with pytest.raises(xcsp3.SolverError, match=re.escape(f"under {option} ACE")):
        xcsp3.solve(paper(), options=["-seed=1", option])


@pytest.mark.parametrize(
    ("exported", "asked", "n_patterns", "status"),
    [
        ({}, {"all": True}, 6, "satisfiable"),
        ({}, {}, 1, "satisfiable"),
        ({"objective": "area"}, {}, 1, "satisfiable"),
        ({"min_size": 5}, {}, 0, "unknown"),
    ],
)
def test_under_an_untested_option_no_result_is_complete(exported, asked, n_patterns, status):
    with pytest.warns(UserWarning, match="untested with -di=0 -valh=Flrs, ") as caught:
        found = java.patterns_by_ace(paper(**exported), options=["-di=0", "-seed=2", "-valh=Flrs"], **asked)
    assert (len(found), found.status, found.partial, found.stopped_by) == (n_patterns, status, True, "options")
    assert "(partial: untested options)" in repr(found)
    assert caught[0].filename == java.__file__


@pytest.mark.parametrize("option", ["-p=SAC", "-prepro=false", "-varh=Lexico", "-valh=Vals"])
def test_an_option_that_is_wrong_on_only_some_models_still_gives_solutions(option):
    with pytest.warns(UserWarning, match=f"untested with {option},"):
        found = java.patterns_by_ace(paper(), all=True, options=[option])
    assert (len(found), found.partial) == (6, True)


def test_on_the_command_line(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(command, "Java", java.shared_ace)
    (path := tmp_path / "paper.xml").write_text(paper(objective="area").getvalue())
    assert main(["solve", str(path), "--ace-option=-p=ESAC3"]) == 1
    assert "loses solutions" in capsys.readouterr().err
    assert main(["solve", str(path), "--ace-option=-di=0"]) == 0
    warning, best, partial = capsys.readouterr().err.splitlines()
    assert ("untested with -di=0" in warning, best, "partial result" in partial) == (
        True,
        "closedglobal: the best so far is 12",
        True,
    )
