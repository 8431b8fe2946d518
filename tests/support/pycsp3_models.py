"""Small PyCSP3 models, written as text. Each is solved by the real solvers, and by brute force in plain Python.

A model has the variables x (one for each item), b and s, and binds c, d and e to our constraints.
"""

import ast
import math
from dataclasses import dataclass
from functools import cache
from itertools import pairwise, product

from support import ace, oracle, pycsp3_scripts

ITEMS = "abcd"
# With an item in every row, an infrequent item and identical rows.
ROWS = ("ab", "ac", "abc", "abc", "ad")
_NAMES = [f"v[{place}]" for place in range(len(ITEMS) + 2)]


@dataclass(frozen=True)
class TextModel:
    """`posted` are the arguments of `satisfy`."""

    bound: dict[str, str]
    posted: str
    objective: str | None = None
    rows: tuple[str, ...] = ROWS


_SOLVER = """
for bound_to, posted_text, objective_text, rows in {models}:
    clear()
    db = Database(map(list, rows), items=list({items!r}))
    # One array, since PyCSP3 reads the source of every caller at each declaration.
    ours = VarArray(size=len(db.items) + 2, dom=lambda place: range(4 if place > len(db.items) else 2), id="v")
    x, b, s = ours[:-2], ours[-2], ours[-1]
    free = [Table(scope=[each], supports=list(each.dom)) for each in ours]
    for name, text in bound_to.items():
        globals()[name] = eval(text)
    arguments = eval(f"[{{posted_text}}]")
    satisfy(free, *arguments, no_comment_tags_extraction=True)
    if objective_text:
        goal = eval(objective_text)
        maximize(goal)
    status = solve(sols=None if objective_text else ALL, filename="model.xml")
    with open("model.xml") as file:
        show(([tuple(values(ours, sol=n)) for n in range(n_solutions())], bound(), file.read()))
"""


def disagreements(models):
    """Each model that ACE or Choco gets wrong, with the solver's name. Choco is given those that it can take."""
    listed = [(each.bound, each.posted, each.objective, each.rows) for each in models]
    results = pycsp3_scripts.run(_SOLVER.format(models=listed, items=ITEMS))
    wrong = []
    for model, (by_ace, bound, xml) in zip(models, results, strict=True):
        worth, found = brute_force(model), {"ACE": by_ace}
        if not any(each in xml for each in ("<adhoc>", "reifiedBy", "<except>")):
            found["Choco"] = [tuple(each[name] for name in _NAMES) for each in ace.solved_by_choco(xml)]
        for solver, solutions in found.items():
            if model.objective and worth:
                is_right = bool(solutions) and worth.get(solutions[-1]) == max(worth.values()) == bound
            else:
                is_right = sorted(solutions) == sorted(worth)
            wrong += [] if is_right else [(solver, model)]
    return wrong


def brute_force(model):
    """Each solution's values of x, b and s, with that of the objective."""
    found = {}
    for *x, b, s in product(*[(0, 1)] * (len(ITEMS) + 1), range(4)):
        names = MEANINGS | {"x": x, "b": b, "s": s, "db": model.rows}
        for name, text in model.bound.items():
            names[name] = eval(_plain(text), names)
        if all(_flat(eval(_plain(f"[{model.posted}]"), names))):
            found[(*x, b, s)] = eval(_plain(model.objective or "0"), names)
    return found


class _PlainOperators(ast.NodeTransformer):
    def visit_UnaryOp(self, node):
        self.generic_visit(node)
        return ast.UnaryOp(ast.Not(), node.operand) if isinstance(node.op, ast.Invert) else node

    def visit_BinOp(self, node):
        self.generic_visit(node)
        return ast.Compare(node.left, [ast.LtE()], [node.right]) if isinstance(node.op, ast.RShift) else node


@cache
def _plain(text):
    """On truth values, ~ is `not` and >> is <=."""
    return compile(ast.fix_missing_locations(_PlainOperators().visit(ast.parse(text, mode="eval"))), text, "eval")


def _flat(*nested):
    return [each for part in nested for each in (_flat(*part) if isinstance(part, list | tuple) else [part])]


@cache
def _solutions(name, rows, **arguments):
    return oracle.solutions(name, [frozenset(row) for row in rows], ITEMS, **arguments)


def _pattern(x):
    return frozenset(item for item, value in zip(ITEMS, x, strict=True) if value)


def _meaning_of(name, *parameters):
    def holds(x, db, *arguments, encoding=None, support=None, min_size=0, require=(), max_support=math.inf):
        pattern = _pattern(x)
        count = sum(pattern <= set(row) for row in db)
        is_selected = len(pattern) >= min_size and pattern >= set(require) and count <= max_support
        allowed = _solutions(name, db, **dict(zip(parameters, arguments, strict=True)))
        return is_selected and support in (None, count) and pattern in allowed

    return holds


def _count(*terms, value=1):
    return _flat(terms).count(value)


def _match(subject, Cases):
    return Cases.get(subject, True)


# What PyCSP3's guide says that each function means.
MEANINGS = {
    **{
        f"{kind}Pattern": _meaning_of(f"{kind}Pattern", "min_support")
        for kind in ("Closed", "Frequent", "Maximal", "Generator", "MinimalRare")
    },
    "CoverSize": _meaning_of("CoverSize"),
    "Overlap": _meaning_of("Overlap", "patterns", "max_jaccard"),
    **dict.fromkeys(["And", "conjunction", "AllHold"], lambda *terms: all(_flat(terms))),
    **dict.fromkeys(["Or", "disjunction", "AnyHold", "AtLeastOne"], lambda *terms: any(_flat(terms))),
    **dict.fromkeys(["Xor", "xor"], lambda *terms: _count(terms) % 2),
    **dict.fromkeys(["Iff", "iff", "AllEqual"], lambda *terms: len(set(_flat(terms))) == 1),
    **dict.fromkeys(["NoneHold", "NotExist"], lambda *terms: not any(_flat(terms))),
    **dict.fromkeys(
        ["NValues", "NumberDistinctValues"], lambda *terms, excepting=None: len({*_flat(terms)} - {excepting})
    ),
    **dict.fromkeys(["Maximum", "max"], lambda *terms: max(_flat(terms))),
    **dict.fromkeys(["Minimum", "min"], lambda *terms: min(_flat(terms))),
    "Not": lambda term: not term,
    "both": lambda this, And: this and And,
    "either": lambda this, Or: this or Or,
    "imply": lambda first, second: not first or all(_flat(second)),
    "ift": lambda test, Then, Else: Then if test else Else,
    "If": lambda *tests, Then, Else=True: all(_flat(Then if all(_flat(tests)) else Else)),
    "Match": _match,
    "Slide": lambda *terms: all(_flat(terms)),
    "expr": lambda name, left, right: {"le": left <= right, "ne": left != right}[name],
    "belong": lambda term, values: term in values,
    "not_belong": lambda term, values: term not in values,
    "flatten": _flat,
    "cp_array": list,
    "Sum": lambda *terms: sum(_flat(terms)),
    "Product": lambda *terms: math.prod(_flat(terms)),
    "Count": _count,
    "Exist": lambda *terms, reified_by=True: any(_flat(terms)) == reified_by,
    "ExactlyOne": lambda *terms: _count(terms) == 1,
    "AtMostOne": lambda *terms: _count(terms) <= 1,
    "NotAllEqual": lambda *terms: len(set(_flat(terms))) > 1,
    "Hamming": lambda first, second: sum(a != b for a, b in zip(first, second, strict=True)),
    "AllDifferent": lambda *terms: len(set(_flat(terms))) == len(_flat(terms)),
    "AllDifferentList": lambda first, second: first != second,
    "AllEqualList": lambda first, second: first == second,
    "Increasing": lambda terms: all(a <= b for a, b in pairwise(terms)),
    "Decreasing": lambda terms: all(a >= b for a, b in pairwise(terms)),
    "LexIncreasing": lambda first, second: first <= second,
    "LexDecreasing": lambda first, second: first >= second,
    "Precedence": lambda terms, values: not terms[0],
    "Cardinality": lambda terms, occurrences: all(terms.count(value) == n for value, n in occurrences.items()),
    "MaximumArg": lambda terms, rank: terms.index(max(terms)),
    "MinimumArg": lambda terms, rank: terms.index(min(terms)),
    "TypeRank": type("TypeRank", (), {"FIRST": None}),
    "Table": lambda scope, supports: tuple(scope) in supports,
    "Clause": lambda terms, phases: any(term == phase for term, phase in zip(terms, phases, strict=True)),
    "Channel": lambda first, second: all(second[value] == place for place, value in enumerate(first)),
    "Circuit": lambda successors: successors == [1, 0],
    "Automaton": lambda start, transitions, final: (start, {(a, v): b for a, v, b in transitions}, final),
    "Regular": lambda scope, automaton: (
        automaton[1].get((automaton[1].get((automaton[0], scope[0])), scope[1])) == automaton[2]
    ),
    "NoOverlap": lambda origins, lengths: abs(origins[0] - origins[1]) >= lengths,
    "Cumulative": lambda origins, lengths, heights: max(map(origins.count, origins)),
    "BinPacking": lambda bins, sizes: max(sum(n for at, n in zip(bins, sizes, strict=True) if at == k) for k in bins),
    "Knapsack": lambda chosen, weights, wcondition, profits: (
        sum(map(math.prod, zip(chosen, profits, strict=True)))
        if wcondition(sum(map(math.prod, zip(chosen, weights, strict=True))))
        else -1
    ),
    # On two opposite arcs.
    "Flow": lambda flows, balance, arcs, weights: sum(weights) * flows[0] if flows[0] == flows[1] else -1,
    "le": lambda limit: limit.__ge__,
}
