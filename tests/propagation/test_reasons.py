"""Every reason against brute force: the constraint implies it, and it is unit or false when it is given."""

import random

import pytest

from closedglobal import InputError, Propagator, Reasoner, datasets, propagator_for
from closedglobal.constraints.catalogue import CONSTRAINTS
from support import oracle
from support.cases import case
from support.models import unrestricted_models


def walk(reasoner, variables, rng, n_moves):
    """Decide, propagate and backtrack at random. Yields (clause, its implied literal or None, the true literals)."""
    levels, unexplained = [set()], [[]]
    for _ in range(n_moves):
        true = set().union(*levels)
        implied = reasoner.propagate()
        free = [each for each in variables if each not in true and -each not in true]
        if implied is None:
            yield reasoner.conflict, None, true
        elif implied:
            unexplained[-1] += [(literal, true) for literal in implied]
            # A solver may drop a removal, or have derived its opposite.
            taken = {-each if rng.random() < 0.03 else each for each in implied if rng.random() < 0.9}
            levels[-1] |= {each for each in taken if each > 0 or -each not in taken}
            reasoner.assign(sorted(levels[-1]))
            continue
        elif free:
            reasoner.new_level()
            levels.append({rng.choice([1, -1]) * each for each in rng.sample(free, rng.choice([1, 1, len(free)]))})
            unexplained.append([])
            reasoner.assign(sorted(levels[-1]))
            continue
        else:
            yield None, None, true
        # Reasons are asked for late, as conflict analysis does.
        target = rng.randrange(max(len(levels) - 1, 1))
        for literal, then in (each for level in unexplained[target + (len(levels) > 1) :] for each in level):
            yield reasoner.reason(literal), literal, then
        if len(levels) == 1:
            return
        reasoner.backtrack(target)
        del levels[target + 1 :], unexplained[target + 1 :]


def check_walk(propagator, literals, solutions, rng, *, is_minimal=False):
    """`solutions` are lists of 0/1 values, one for each of `literals`. Returns how many clauses were checked."""
    solutions = [
        {each if value else -each for each, value in zip(literals, values, strict=True)} for values in solutions
    ]
    solutions = [each for each in solutions if not any(-literal in each for literal in each)]
    reasoner, count = Reasoner(), 0
    reasoner.add(propagator, literals)
    for clause, literal, true in walk(reasoner, sorted(set(map(abs, literals))), rng, 40):
        if clause is None:
            assert true in solutions
            continue
        count += 1
        assert all(solution.intersection(clause) for solution in solutions)
        assert len(set(clause)) == len(clause)
        assert [each for each in clause if -each not in true] == ([] if literal is None else [literal])
        if literal is not None:
            assert clause[0] == literal
            assert literal not in true
        for dropped in clause if is_minimal else ():
            assert not all(solution & (set(clause) - {dropped}) for solution in solutions)
    return count


@pytest.mark.parametrize("name", CONSTRAINTS)
def test_every_reason_is_implied_and_is_unit_or_false(name):
    rng, count = random.Random(name), 0
    for number, model in enumerate(unrestricted_models(name) * 3):
        (posted,) = model.constraints
        solutions, n_variables = model.solutions, len(model.domains)
        if posted.has_integer:
            n_digits = max(model.domains[-1]).bit_length()
            n_variables += n_digits - 1
            solutions = [[*each[:-1], *(each[-1] >> digit & 1 for digit in range(n_digits))] for each in solutions]
        literals = [rng.choice([1, -1]) * each for each in rng.sample(range(1, 200), n_variables)]
        if is_merged := number % 5 == 4:
            literals[-1] = rng.choice([1, -1]) * literals[0]
        is_minimal = name in ("ClosedPattern", "FrequentPattern") and not is_merged
        propagator = propagator_for(name, model.db, **posted.arguments)
        count += check_walk(propagator, literals, solutions, rng, is_minimal=is_minimal)
    assert count > 50


@pytest.mark.parametrize("shape", ["repeated", "tall", "sparse"])
def test_short_reasons_on_many_transactions(shape):
    example = case(1, shape)
    min_support = 6 if shape == "sparse" else 100
    patterns, propagator = oracle.patterns(example.rows, min_support), Propagator(example.db, min_support)
    solutions = [[item in pattern for item in example.items] for pattern in patterns]
    literals = [item + 1 for item in example.items]
    is_small = shape != "sparse"
    assert check_walk(propagator, literals, solutions, example.rng, is_minimal=is_small) > 3


def test_a_cover_gives_short_reasons():
    db, reasoner = datasets.paper_example(), Reasoner()
    reasoner.add(propagator_for("Cover", db), range(1, 6 + len(db)))
    reasoner.assign([2, 3, -1, -4, 5])
    rows = [{db.items.index(item) + 1 for item in row} for row in db]
    implied = reasoner.propagate()
    assert len(implied) == len(db)
    for literal in implied:
        lacked, premises = {1, 2, 3, 4, 5} - rows[abs(literal) - 6], reasoner.reason(literal)[1:]
        assert set(premises) == lacked if literal > 0 else [-premise in lacked for premise in premises] == [True]


def test_a_constraint_that_is_added_late_sees_the_assignment_until_it_is_removed():
    reasoner = Reasoner()
    reasoner.new_level()
    reasoner.assign([2])
    reasoner.add(Propagator(datasets.paper_example(), 2), range(1, 6))
    assert sorted(reasoner.propagate()) == [-4, 5]
    reasoner.backtrack(0)
    assert reasoner.propagate() == [-4]
    reasoner.assign([4])
    assert reasoner.propagate() is None
    reasoner.remove_last()
    assert reasoner.propagate() == []


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda reasoner, db: reasoner.add("ClosedPattern", range(1, 6)), "make one with Propagator"),
        (lambda reasoner, db: reasoner.add(Propagator(db, 2), range(5)), "0 is not a literal"),
        (lambda reasoner, db: reasoner.add(Propagator(db, 2), range(1, 7)), "needs 5 literals, but got 6"),
        (lambda reasoner, db: reasoner.add(propagator_for("CoverSize", db), range(1, 99)), "up to 62 digits"),
        (lambda reasoner, db: reasoner.assign([2**40]), "is not a literal"),
        (lambda reasoner, db: reasoner.assign([True]), "is not a literal"),
        (lambda reasoner, db: reasoner.backtrack(-1), "level"),
        (lambda reasoner, db: reasoner.reason(3), "has no reason"),
        (lambda reasoner, db: reasoner.remove_last(), "no constraint"),
    ],
)
def test_misuse(misuse, message):
    with pytest.raises(InputError, match=message):
        misuse(Reasoner(), datasets.paper_example())


def test_an_undone_literal_has_no_reason():
    reasoner = Reasoner()
    reasoner.add(Propagator(datasets.paper_example(), 2), range(1, 6))
    reasoner.new_level()
    reasoner.assign([2])
    assert 5 in reasoner.propagate()
    reasoner.backtrack(0)
    with pytest.raises(InputError, match="undone"):
        reasoner.reason(5)


def test_an_assignment_that_contradicts_itself():
    reasoner = Reasoner()
    reasoner.add(Propagator(datasets.paper_example(), 2, kind="generator"), range(1, 6))
    reasoner.assign([2, -2])
    with pytest.raises(InputError, match="both -2 and its negation"):
        reasoner.propagate()
