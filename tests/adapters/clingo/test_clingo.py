import gc

import pytest

from closedglobal import InputError, datasets, mine
from support import data
from support.learning_hosts import adapter

clingo = pytest.importorskip("clingo")
ClosedPattern = adapter("clingo").ClosedPattern
DB = datasets.paper_example()
X = tuple(clingo.Function(item.lower()) for item in DB.items)
CLOSED = sorted("".join(sorted(pattern.items)).lower() for pattern in mine(DB, 2))


def attached(program, *options, x=X):
    control = clingo.Control(["0", "--warn=none", *options])
    ClosedPattern(x, DB, 2).attach(control)
    gc.collect(0)
    return ground(control, "base", program)


def ground(control, part, program):
    control.add(part, [], program)
    control.ground([(part, [])])
    return control


def listed(control, **options):
    found = []
    control.solve(on_model=lambda model: found.append("".join(sorted(map(str, model.symbols(shown=True))))), **options)
    return sorted(found)


def test_the_rules_leave_no_conflict():
    control = attached("{a; b; c; d; e}.")
    assert listed(control) == CLOSED
    assert control.statistics["solving"]["solvers"]["conflicts"] == 0


@pytest.mark.parametrize(
    ("program", "wanted"),
    [
        ("b. e. c.", ["bce"]),
        ("b. c.", []),
        ("{a; b; d; e}. c :- a.", ["", "abce", "ac", "be"]),
        ("{a; b; d}. e :- b. c :- not b.", ["ac", "be", "c"]),
        ("{b; c; e}. a :- d. d :- a.", ["", "bce", "be", "c"]),
        ("a; b. {c; e}.", ["ac", "bce", "be"]),
    ],
)
def test_atoms_that_are_facts_merged_or_missing(program, wanted):
    control = attached(program)
    assert listed(control) == listed(control) == wanted


def test_atoms_that_a_later_step_grounds():
    control = attached("{b; c}.")
    assert listed(control) == ["", "c"]
    assert listed(ground(control, "second", "{e}.")) == ["", "bce", "be", "c"]
    assert listed(ground(control, "third", "{a; d}.")) == CLOSED


def test_externals():
    control = attached("#external b. {a; c; d; e}.")
    for value, wanted in ((True, {True}), (None, {True, False}), (False, {False})):
        control.assign_external(X[1], value)
        assert listed(control) == [each for each in CLOSED if ("b" in each) in wanted]
    control.release_external(X[1])
    assert listed(control) == ["", "ac", "c"]


def test_an_atom_that_is_grounded_anew_is_refused():
    control = attached("{a; b; c; d; e}. :- a.")
    assert listed(control) == ["", "bce", "be", "c"]
    with pytest.raises(InputError, match="dropped the false atom a"):
        listed(ground(control, "second", "{a}."))


@pytest.mark.parametrize(
    ("options", "last"),
    [(["--enum-mode=brave"], "abce"), (["--enum-mode=cautious"], "c"), (["--enum-mode=record", "--project"], None)],
)
def test_modes_of_enumeration(options, last):
    found = listed(attached("{a; b; c; d; e; other}. :- not c. #show a/0. #show b/0. #show c/0. #show e/0.", *options))
    if last is None:
        assert found == [each for each in CLOSED if "c" in each]
    else:
        assert (max if "brave" in options[0] else min)(found, key=len) == last


def test_program_literals_and_an_asynchronous_search():
    control = ground(clingo.Control(["0"]), "base", "{a; b; c; d; e}.")
    ClosedPattern([-control.symbolic_atoms[atom].literal for atom in X], DB, 2).attach(control)
    with control.solve(yield_=True, async_=True) as models:
        found = ["".join(str(atom) for atom in X if not model.contains(atom)) for model in models]
    assert sorted(found) == CLOSED


def test_an_exception_in_a_callback_of_the_users():
    def fail(model):
        raise KeyError("mine")

    control = attached("{a; b; c; d; e}.")
    with pytest.raises(KeyError):
        control.solve(on_model=fail)
    assert listed(control) == CLOSED


def test_a_program_without_the_atoms():
    with pytest.raises(InputError, match="none of the constraint's atoms, such as a,"):
        attached("{pick(1..5)}.").solve()
    with pytest.raises(InputError, match=r'such as pick\("1"\), .* which has pick\(1\)'):
        attached("{pick(1..5)}.", x=[clingo.Function("pick", [clingo.String(each)]) for each in "12345"]).solve()


def test_atoms_that_were_all_dropped_as_false():
    control = ground(clingo.Control(["0"]), "base", "{a; b; c; d; e}. :- a. :- b. :- c. :- d. :- e.")
    control.solve()
    control.cleanup()
    ClosedPattern(X, DB, 2).attach(control)
    assert listed(control) == [""]


@pytest.mark.parametrize(
    ("x", "message"),
    [
        ([clingo.Number(each) for each in range(5)], "0 is not an atom"),
        (["a", "b", "c", "d", "e"], "flat list of clingo variables"),
        ([0, 1, 2, 3, 4], "0 is not a literal"),
        (X[:4], "each of the 5 items"),
    ],
)
def test_bad_atoms(x, message):
    with pytest.raises(InputError, match=message):
        ClosedPattern(x, DB, 2)


def test_no_control():
    with pytest.raises(InputError, match="control must be a"):
        ClosedPattern(X, DB, 2).attach(None)


@data.needs_data
@pytest.mark.parametrize("option", ["--parallel-mode=1", "--parallel-mode=4,split", "--configuration=jumpy"])
def test_mushroom(option):
    db, control = data.fimi("mushroom"), clingo.Control(["0", option])
    ground(control, "base", "{ x(1..119) }.")
    item_of = {clingo.Function("x", [clingo.Number(item)]): item for item in db.items}
    ClosedPattern(item_of, db, 1625).attach(control)
    with control.solve(yield_=True) as models:
        found = sorted(sorted(map(item_of.get, model.symbols(atoms=True))) for model in models)
    assert found == sorted(sorted(pattern.items) for pattern in mine(db, 1625))
