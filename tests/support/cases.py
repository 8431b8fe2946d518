"""Seeded random databases, in shapes that reach each kind of table, and random states of a store."""

import random
from dataclasses import dataclass

from closedglobal import Database

SHAPES = ("tiny", "repeated", "tall", "sparse")
LONG_SHAPES = ("few rows", "wide", "long", "baskets")


@dataclass
class Case:
    rows: list[frozenset[int]]
    items: range
    min_support: int
    rng: random.Random

    @property
    def db(self):
        return Database(self.rows, items=self.items)


def case(seed, shape="tiny"):
    rng = random.Random(f"{shape} {seed}")
    if shape == "tiny":
        n_items = rng.randint(1, 7)
        rows = _dense_rows(rng, rng.randint(0, 12), n_items)
        min_support = rng.randint(1, max(1, len(rows) // 2 + 1))
    elif shape == "repeated":
        n_items = rng.randint(6, 9)
        distinct = _dense_rows(rng, rng.randint(10, 150), n_items)
        rows = rng.choices(distinct, [rng.random() ** 4 for _ in distinct], k=rng.randint(300, 3000))
        min_support = rng.choice([1, 5, 40, 200])
    elif shape == "tall":
        n_items = 14
        rows = [frozenset(rng.sample(range(n_items), rng.randint(4, 7))) for _ in range(2200)]
        rows = [row | {0} if {1, 2} <= row else row for row in rows]
        min_support = rng.choice([1, 3, 20])
    else:
        n_items = rng.randint(150, 300) if seed % 6 != 4 else 5000  # with and without row bitsets
        rows = [_basket(rng, n_items) for _ in range(rng.randint(200, 900))]
        min_support = rng.choice([1, 1, 2, 3])
    return Case(rows, range(n_items), min_support, rng)


def long_case(seed, shape):
    """These have rows of so many items that their subsets cannot be listed."""
    rng = random.Random(f"{shape} {seed}")

    def row(n_items, chance):
        return frozenset(item for item in range(n_items) if rng.random() < chance)

    if shape == "few rows":
        n_items = rng.choice([70, 300, 1500])
        rows = [row(n_items, 0.55) for _ in range(rng.randint(6, 10))]
    elif shape == "wide":
        n_items = rng.choice([600, 1500])
        rows = [row(n_items, rng.choice([0.08, 0.15])) for _ in range(rng.randint(15, 22))]
    elif shape == "long":
        n_items = 1100  # too many for row bitsets
        rows = [row(n_items, rng.choice([0.7, 1])) for _ in range(rng.randint(1, 4))]
        rows += [frozenset(rng.sample(range(n_items), rng.choice([1, 1, 2]))) for _ in range(700)]
        rng.shuffle(rows)
    else:
        # Some items are in more rows than a word has bits, and one in more than a small child may have.
        n_items = 200
        rows = [
            row(n_items, 0.02) | row(4, 0.12) | row(1, 0.5) | {5 + number % 2} & row(7, 0.3) for number in range(700)
        ]
    return Case(rows, range(n_items), [1, 2, 3, 2, 5, 18 if shape == "baskets" else 4][seed % 6], rng)


def _dense_rows(rng, n_rows, n_items):
    chances = [rng.choice([0, 0.2, 0.5, 0.5, 0.8, 0.8, 1]) for _ in range(n_items)]
    rows = [{item for item in range(n_items) if rng.random() < chances[item]} for _ in range(n_rows)]
    cause, effect = rng.randrange(n_items), rng.randrange(n_items)
    return [frozenset(row | {effect} if cause in row else row) for row in rows]


def _basket(rng, n_items):
    """Items 0 and 1 are common, so that their conditional databases are sparse too. Some items bring another."""
    rare = rng.sample(range(2, n_items), rng.randint(0, 3))
    common = [item for item in (0, 1) if rng.random() < 0.6]
    return frozenset([*common, *rare, *(item - 1 for item in rare if item % 5 == 0)])


def states(case, count):
    """Pairs of (ones, zeros): mostly a step or a backtrack from the last, at times an unrelated state."""
    rng, decisions = case.rng, []
    for _ in range(count):
        move = rng.random()
        if move < 0.1:
            decisions.clear()
        elif move < 0.45:
            del decisions[rng.randint(0, len(decisions)) :]
        elif move < 0.55 and decisions:
            del decisions[rng.randrange(len(decisions))]
        for _ in range(rng.choice([0, 1, 1, 1, 2, 4])):
            # Items that occur with the present ones keep the state consistent for longer.
            ones = {item for item, value in decisions if value}
            near = next((row for row in rng.sample(case.rows, min(30, len(case.rows))) if ones < row), None)
            item = rng.choice(sorted(near) if near and rng.random() < 0.8 else case.items)
            if all(item != decided for decided, _ in decisions):
                decisions.append((item, rng.random() < 0.45))
        yield {item for item, value in decisions if value}, {item for item, value in decisions if not value}
