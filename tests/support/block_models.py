"""Seeded python-constraint models over several patterns, each with its solutions by brute force."""

import itertools
import operator
import random
from fractions import Fraction

import constraint as host

from closedglobal import Database
from closedglobal.adapters import python_constraint as ours
from support import oracle

KINDS = ["ClosedPattern"] * 4 + ["FrequentPattern", "GeneratorPattern", "MaximalPattern", "MinimalRarePattern", None]


def dot(weights, values):
    return sum(Fraction(str(weight)) * value for weight, value in zip(weights, values, strict=True))


class BlockModel:
    """`problem` and `objective` are for the solver. Beside each constraint goes its definition in plain Python."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.k = rng.choice([1, 2, 2, 3, 3, 3])
        self.items = list(range(rng.choice([2, 3, 3, 3, 4] if self.k == 3 else [2, 3, 4, 5])))
        density = rng.uniform(0.3, 0.7)
        self.rows = [{item for item in self.items if rng.random() < density} for _ in range(rng.randint(2, 9))]
        self.is_partition = rng.random() < 0.35
        if self.is_partition:  # so that there often is one
            self.rows = [row - set(range(self.k)) | {rng.randrange(min(self.k, len(self.items)))} for row in self.rows]
        self.blocks = [[(block, item) for item in self.items] for block in range(self.k)]
        self.flat = [name for block in self.blocks for name in block]
        self.problem = host.Problem(ours.PropagatingSolver())
        self.domains, self.derived, self.tests, self.ordered = {}, {}, [], []
        self.options = [list(oracle.subsets(self.items)) for _ in self.blocks]
        self.is_uniform = rng.random() < 0.6
        for name in self.flat:
            self.variable(name, [0, 1] if rng.random() < 0.98 else [rng.randrange(2)])
        self.for_each_block(self.add_kind)
        self.add_unions()
        for add in (self.add_size, self.add_cost, self.add_lambda, self.add_support_bound, self.add_overlap):
            if rng.random() < 0.15:
                self.for_each_block(add)
        if self.k > 1 and rng.random() < 0.4:
            self.add_link()
        self.objective = self.add_objective()

    def db(self, rows=None):
        return Database(self.rows if rows is None else rows, items=self.items)

    def variable(self, name, domain, value_of=None):
        self.problem.addVariable(name, domain)
        self.domains[name] = domain
        if value_of:
            self.derived[name] = value_of
        return name

    def post(self, constraint, names, holds=None):
        self.problem.addConstraint(constraint, names)
        self.tests.append((holds or constraint, names))

    def for_each_block(self, add):
        seed = self.rng.random()
        for block in range(self.k):
            add(block, random.Random(seed if self.is_uniform or self.rng.random() < 0.5 else self.rng.random()))

    def add_kind(self, block, rng):
        kind, min_support = rng.choice(KINDS), rng.choice([1, 1, 2])
        rows = self.rows if rng.random() < 0.85 else self.rows[::2]
        if kind:
            self.problem.addConstraint(getattr(ours, kind)(self.db(rows), min_support), self.blocks[block])
            self.options[block] = list(oracle.solutions(kind, rows, self.items, min_support=min_support))

    def add_unions(self):
        rng, self.unions = self.rng, []
        if self.is_partition:
            self.problem.addConstraint(ours.Partition(self.db(), self.k), self.flat)
        for number in range(rng.choice([0, 0, 1] if self.is_partition else [1, 1, 2, 2, 3])):
            kind = rng.choice(["UnionSize", "UnionSize", "UnionArea"])
            other = [{item for item in self.items if rng.random() < 0.6} for _ in range(4)]
            rows = rng.choice([self.rows, self.rows[number % 2 :: 2], self.rows[number % 2 :: 2], other])
            most = len(rows) if kind == "UnionSize" else sum(map(len, rows))
            limited = [range(most // 2, most + 1), range(most // 2 + 1), range(0, most + 1, 2)]
            domain = rng.choice([range(most + 1)] * 6 + limited)
            name = self.variable(f"union {number}", domain, lambda sets, a=(kind, rows): oracle.set_values(*a, sets)[0])
            self.problem.addConstraint(getattr(ours, kind)(self.db(rows), self.k), [*self.flat, name])
            self.unions.append(name)

    def support(self, block):
        if (name := ("support", block)) not in self.domains:
            self.variable(name, range(len(self.rows) + 1), lambda sets: oracle.support(self.rows, sets[block]))
            self.problem.addConstraint(ours.CoverSize(self.db()), [*self.blocks[block], name])
        return name

    def size(self, block):
        if (name := ("size", block)) not in self.domains:
            self.variable(name, range(len(self.items) + 1), lambda sets: len(sets[block]))
            weights = [1] * len(self.items) + [-1]
            self.problem.addConstraint(host.ExactSumConstraint(0, weights), [*self.blocks[block], name])
        return name

    def post_sum(self, kind, bound, weights, names):
        compare = {"Min": operator.ge, "Max": operator.le, "Exact": operator.eq}[kind]
        constraint = getattr(host, f"{kind}SumConstraint")(bound, weights)
        self.post(constraint, names, lambda *values: compare(dot(weights, values), Fraction(str(bound))))

    def add_size(self, block, rng):
        self.post_sum(rng.choice(["Min", "Max", "Exact"]), rng.randint(1, 2), [1] * len(self.items), self.blocks[block])

    def add_cost(self, block, rng):
        weights, bound = rng.choice([([0.1, 0.2, 0.3, -0.1], 0.3), ([1, 2, 3, -2], 3)])
        self.post_sum(rng.choice(["Min", "Max"]), bound, rng.choices(weights, k=len(self.items)), self.blocks[block])

    def add_lambda(self, block, rng):
        remainder = rng.randrange(3)
        names = [self.blocks[block][0], rng.choice([self.support, self.size])(block)]
        self.post(lambda first, count: (first + count) % 3 != remainder, names)

    def add_support_bound(self, block, rng):
        self.post(rng.choice([lambda s: s != 2, lambda s: s >= 2, lambda s: s <= 3]), [self.support(block)])

    def add_overlap(self, block, rng):
        others = [[rng.choice(self.items)]]
        self.problem.addConstraint(ours.Overlap(self.db(), others, 0.6), self.blocks[block])
        self.options[block] = [each for each in self.options[block] if oracle.is_apart(self.rows, each, others, 0.6)]

    def add_link(self):
        rng, blocks = self.rng, range(self.k)
        match rng.choice([*range(8), 2, 2]):
            case 0:
                for item in self.items:
                    self.post_sum("Max", 1, [1] * self.k, [(block, item) for block in blocks])
            case 1:
                pairs = list(itertools.combinations(blocks, 2))
                for (first, second), item in itertools.product(pairs[: rng.choice([1, 3])], self.items):
                    self.post(lambda a, b: not (a and b), [(first, item), (second, item)])
            case 2:
                self.add_order()
            case 3:
                self.post(host.AllDifferentConstraint(), list(map(self.size, blocks)), lambda *v: len({*v}) == len(v))
            case 4:
                self.post_sum("Max", self.k + 1, [1] * len(self.flat), self.flat)
            case 5:
                self.post(lambda *values: sum(values[::2]) % 2 == 0, self.flat)
            case 6:
                self.post(lambda a, b: a > b, [self.blocks[0][0], self.blocks[-1][0]])
            case 7:
                self.post(lambda a, b: a - b >= 1, [*self.unions, self.support(0), self.size(1)][:2])

    def add_order(self):
        self.ordered = list(map(self.rng.choice([self.support, self.size]), range(self.k)))
        compare = self.rng.choice([lambda a, b: a >= b, lambda a, b: a >= b, lambda a, b: a < b])
        for pair in itertools.pairwise(self.rng.sample(self.ordered, self.k)):
            self.post(compare, list(pair))

    def add_objective(self):
        rng, blocks = self.rng, range(self.k)
        unions = {name: rng.choice([1, 1, 2, -1, -1, 0.5, 0, 10**18 + 1, -(10**18)]) for name in self.unions}
        if self.ordered and rng.random() < 0.5:
            return {rng.choice(self.ordered): rng.choice([1, 2])}
        match rng.choice(["least", "items"] + ["unions", "unions", "defined"] * bool(unions)):
            case "unions":
                return unions
            case "items":
                prices = rng.choices([-1, 0, 1, 2, -0.3], k=len(self.items))
                return unions | {name: prices[name[1]] + (not self.is_uniform and name[0]) for name in self.flat}
            case "defined":
                total = self.variable("total", rng.choice([range(-9, 20), range(6), range(-8, 20, 2)]))
                weights = [rng.choice([1, -1]) for _ in unions]
                self.post_sum(rng.choice(["Exact", "Min"]), 0, [*weights, rng.choice([-1, -1, -2])], [*unions, total])
                return {total: 1}
        least = self.variable("least", rng.choice([range(3), range(6), range(0, 7, 2)]))
        terms = list(map(rng.choice([self.support, self.size]), blocks))
        match rng.randrange(4):
            case 0:
                self.post(lambda least, *values: least == min(values), [least, *terms])
            case 1:
                for term in terms:
                    self.post(lambda least, value: least <= value, [least, term])
            case 2:
                for term in terms:
                    self.post_sum("Min", 0, [1, -2], [term, least])
            case 3:
                self.post(lambda most, *values: most >= max(values), [least, *terms])
        return {least: 1}

    def solutions(self):
        free = [name for name in self.domains if name not in self.derived and name not in self.flat]
        for sets in itertools.product(*self.options):
            if self.is_partition and oracle.set_values("Partition", self.rows, sets) is None:
                continue
            fixed = {(block, item): int(item in sets[block]) for block, item in self.flat}
            fixed |= {name: value_of(sets) for name, value_of in self.derived.items()}
            if all(value in self.domains[name] for name, value in fixed.items()):
                for values in itertools.product(*map(self.domains.get, free)):
                    solution = fixed | dict(zip(free, values, strict=True))
                    if all(holds(*map(solution.get, names)) for holds, names in self.tests):
                        yield solution

    def value_of(self, solution):
        return dot(self.objective.values(), map(solution.get, self.objective))
