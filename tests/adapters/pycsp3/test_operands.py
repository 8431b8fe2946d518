"""Our constraints as operands of PyCSP3's functions and operators, against brute force under ACE and Choco."""

import random
import re
from itertools import cycle

from support import java, pycsp3_scripts
from support.pycsp3_models import ITEMS, ROWS, TextModel, brute_force, disagreements
from support.pycsp3_scripts import ENCODINGS

pytestmark = java.needs_java

USES = """
    c, Count(x, value=1) >= 2
    c, d
    [c, c, s >= 1]
    [[c], [d, b == 1]]
    c, Or(~c, d)
    Slide([c, d])
    flatten(c, [d])
    And(c, d), conjunction(b == 1, c), both(c, And=d)
    Or(c, d)
    Or(c, b == 1), disjunction(d, s > 1, ~c), either(c, Or=s == 0)
    Or([c, d]), Or(c, Sum(x) >= 3)
    [Or(c, b), Or(c, b), s < 2]
    Not(c)
    Not(Or(c, d)), Not(b)
    Xor(c, d), xor(c, b == 1, s > 1)
    Iff(c, b), iff(d, s > 1)
    imply(c, d), imply(b == 1, [c, d])
    ift(c, d, b == 1)
    ift(b, c, d)
    s == ift(c, 2, 1)
    If(c, Then=d, Else=b == 1)
    If(c, d, Then=b == 1, Else=s > 1)
    If(b == 1, Then=[c, s > 1], Else=d)
    If(Or(c, d), Then=s == 1, Else=s == 2)
    If(~And(c, b == 1), Then=[s == 1, d])
    If(Xor(c, d), Then=s == 1, Else=b), If(ift(c, d, b), Then=x[1], Else=s < 3)
    If(imply(c, d), Then=s == 1, Else=~d)
    Match(s, Cases={0: c, 1: [c, d], 2: ~d})
    Match(c, Cases={0: s == 1, 1: d})
    c | d, ~c | b, (b == 1) ^ d
    ~(c & d), c >> b, (s > 1) >> d
    c == d, b != c
    c == 0, d == 1
    c == True, d != True
    c == False, d != False
    c < d, b >= c
    c + b == 1, 2 * d - c < s
    -c + s == 1, abs(d - b) == 1
    (-s + c) * 2 < -d, Or(~b, c)
    s // (c + 1) == 1, s % (d + 2) == 1, c ** 2 == b
    min(c, d) == b, max(c, d, b) == s
    expr("le", c, d), expr("ne", c, b)
    belong(c, [1]), not_belong(d, [1])
    c in {1}, (d, b) in [(0, 1), (1, 0)]
    x[c] == 1, cp_array([c, d])[b] == 1
    Sum([c, b == 1]) == 1
    Sum(c, d) == s
    Sum(~c, 2 * d, ~b) == s
    Sum(x) + c == 3, Sum(x[1], x[2]) >= d
    Sum(c, d, s) not in range(2, 4), Sum(x) not in {0, 2}, Maximum(c, s) in {0, 1}
    Product(c, d) == b
    Count([c, d, b == 1]) == 2
    Count(x, value=c) == s
    Exist(c, d), NotExist(c, b)
    Exist([d, b], reified_by=c)
    Exist([c, d], reified_by=b)
    ExactlyOne(c, d, b == 1)
    AtLeastOne(c, d, b), AtMostOne(c, d)
    AnyHold(c, d), NoneHold(d, b == 1)
    AllHold([c, b == 1])
    AllHold(c, d)
    Hamming([c, d], [b, x[1]]) == 1
    NValues(c, d, b) == s, NumberDistinctValues(c, c, b) == 2
    NValues([c, d, b], excepting=0) <= s - 1
    NotAllEqual(c, d, b)
    AllEqual(c, d, b)
    AllDifferent(c, d), AllDifferentList([c, b], [x[1], x[2]])
    AllEqualList([c, b], [d, x[1]])
    Increasing([c, d]), Decreasing([c, b])
    LexIncreasing([c, b], [d, x[1]]), LexDecreasing([c, x[2]], [b, x[1]])
    Precedence([c, d, b], values=[0, 1])
    Cardinality([c, d, b], occurrences={1: 2})
    Maximum(c, d) == b, Minimum(c, b) == s
    Minimum(c, -s) <= -2, Sum(d, -b) == 0
    MaximumArg([c, d], rank=TypeRank.FIRST) == b, MinimumArg([c, d], rank=TypeRank.FIRST) == x[1]
    Table(scope=[c, d], supports=[(0, 1), (1, 0)])
    Clause([c, d], phases=[True, False])
    Channel([c, d], [b, x[1]])
    Circuit([c, d]), c
    Regular(scope=[c, d], automaton=Automaton(start="p", transitions=[("p", 1, "q"), ("q", 0, "r")], final="r"))
    NoOverlap(origins=[c, d], lengths=1)
    Cumulative(origins=[c, d], lengths=1, heights=1) <= 1
    BinPacking([c, d, b], sizes=[1, 2, 2]) <= 3
    Knapsack([c, d], weights=[1, 2], wcondition=le(2), profits=[1, 1]) >= 1
    Flow([c, ~d], balance=0, arcs=[(0, 1), (1, 0)], weights=[1, 2]) >= 1
    GeneratorPattern([c, x[1], d, x[3]], db, 1)
""".strip().splitlines()

# These build no constraint from operands, or are tested apart.
OTHER_FUNCTIONS = {
    *("Adhoc", "Var", "VarArray", "VarArrayMultiple", "annotate", "col", "maximize", "minimize", "objective"),
    *("posted", "protect", "satisfy", "subvariant", "unpost", "var", "variant"),
}


def with_two(posted, first, second, objective=None):
    bound = {
        "c": f"ClosedPattern(x, db, 2, encoding={first!r})",
        "d": f"FrequentPattern(x, db, 3, encoding={second!r})",
    }
    return TextModel(bound, posted.strip(), objective)


def test_each_function_and_operator():
    encodings = cycle([("table", "decomposition"), ("mdd", "table"), ("decomposition", "mdd")])
    models = [with_two(use, *next(encodings)) for use in USES]
    models += [with_two(use, "propagator", "propagator") for use in USES[::8]]
    models += [with_two("b == 1", "mdd", "table", goal) for goal in ("c", "Sum(c, 2 * d) - s", "Sum(x) - 3 * ~c")]
    assert [model for model in models if not brute_force(model)] == []
    assert disagreements(models) == []


def test_no_exported_function_is_left_out():
    (exported,) = pycsp3_scripts.run(
        'show([name for name, each in vars(pycsp3).items() if getattr(each, "__module__", "") == "pycsp3.functions"])'
    )
    assert set(exported) - set(re.findall(r"\w+", "".join(USES))) == OTHER_FUNCTIONS


def test_an_item_in_every_row_leaves_the_users_variables_alone():
    rows = ("ab", "ac", "abc", "ad")
    models = [
        TextModel({}, posted.replace("...", f"encoding={encoding!r}"), rows=rows)
        for encoding in ENCODINGS
        for posted in (
            "ClosedPattern(x, db, 1, ...), Count(x, value=1) >= 2",
            "ClosedPattern(x, db, 1, ...), MaximalPattern(x, db, 1, ...)",
            "ClosedPattern(x, db, 1, require=['b'], ...), Or(x[1], b)",
            "Or(ClosedPattern(x, db, 2, ...), MaximalPattern(x, db, 1, ...))",
        )
    ]
    assert [len({each[:4] for each in brute_force(model)}) for model in models[:4]] == [4, 2, 2, 5]
    assert disagreements(models) == []


def test_what_cannot_be_right_is_refused():
    causes = {
        "c and d": "write &, | and ~",
        "not c": "write &, | and ~",
        "c + d >= 1": "write Sum(c1, c2)",
        "sum([c, d, c]) == 2": "write Sum(c1, c2)",
        "Or(c, d, meta=True)": "meta-constraint <or>",
        "And(Or(x[0] > x[1], c, meta=True), d, meta=True)": "meta-constraint <or>",
        "c.append(x[0] == 0) or ~c": "appended to",
        "[c + d, c.append(x[0] == 0)]": "cannot grow",
        "satisfy(c, no_comment_tags_extraction=True) and c.append(x[0] == 0)": "cannot grow",
        "stale": "before clear()",
        "Exist([c, d], reified_by=x[0])": "Choco would ignore reified_by",
    }
    messages = pycsp3_scripts.run(
        f"""
        x = VarArray(size=6, dom={{0, 1}})
        stale = ClosedPattern(x, db, 2)
        for text in {list(causes)}:
            clear()
            x = VarArray(size=6, dom={{0, 1}})
            c, d = ClosedPattern(x, db, 2), FrequentPattern(x, db, 3)
            try:
                satisfy(eval(text))
                solve(solver=CHOCO)
            except InputError as error:
                show(str(error))
        """
    )
    assert [cause for cause, message in zip(causes.values(), messages, strict=True) if cause not in message] == []


def random_constraint(rng, encodings):
    name = rng.choice(["Closed", "Closed", "Frequent", "Maximal", "Generator", "MinimalRare", "CoverSize", "Overlap"])
    options = ["min_size=2", "require=['b']", "max_support=2", "support=s"]
    options = [option for option in options if rng.random() < 0.2]
    encoding = rng.choice(encodings)
    if name in ("CoverSize", "Overlap"):
        options.append(f"encoding={encoding if encoding == 'propagator' else 'auto'!r}")
        own = "support=s" if name == "CoverSize" else "(('b',),), 0.5"
        return f"{name}(x, db, {', '.join(dict.fromkeys([own, *options]))})"
    return f"{name}Pattern(x, db, {', '.join([str(rng.randint(1, 4)), *options])}, encoding={encoding!r})"


def random_formula(rng, depth):
    if depth == 0 or rng.random() < 0.15:
        return rng.choice(["c", "d", "e", "c", "d", "e", "(b == 0)", "(s >= 2)", "(x[1] != x[2])"])
    form = rng.choice(
        [
            *("Or({}, {})", "And({}, {})", "Xor({}, {})", "Iff({}, {})", "imply({}, {})", "Not({})", "ift({}, {}, {})"),
            *("({} | {})", "({} & {})", "({} ^ {})", "(~{})", "({} == {})", "({} != {})", "Or({}, {}, {})"),
        ]
    )
    return form.format(*(random_formula(rng, depth - 1) for _ in range(3)))


def formula_around_ours(rng):
    while not re.search(r"\b[cde]\b", formula := random_formula(rng, rng.randint(0, 2))):
        pass
    return formula


def random_model(seed):
    rng = random.Random(seed)
    rows = tuple("".join(item for item in ITEMS if rng.random() < 0.6) for _ in range(rng.randint(1, 5)))
    encodings = ENCODINGS if seed % 3 == 0 else ENCODINGS[1:]
    counter = rng.choice(["Sum", "Sum", "Count", "Count", "NValues", "Maximum", "Minimum"])
    counting = f"{counter}({{}}, {{}}, {{}}) {rng.choice(['==', '==', '!=', '<=', '>='])} {rng.choice('112s')}"
    forms = [
        *("{}", "{}", "{}", "If({}, Then={})", "If({}, Then={}, Else={})", counting, counting, f"Or({counting}, {{}})"),
        f"{rng.choice(['AllHold', 'AnyHold', 'NoneHold', 'ExactlyOne', 'AtMostOne', 'NotAllEqual'])}({{}}, {{}}, {{}})",
    ]
    posted = [
        form.format(*(formula_around_ours(rng) for _ in range(4))) for form in rng.sample(forms, rng.randint(1, 2))
    ]
    posted += ["Count(x) >= 2"] * (rng.random() < 0.2)
    objective = "Sum(c, 2 * d, x[1]) - s" if rng.random() < 0.15 else None
    bound = {name: random_constraint(rng, encodings) for name in "cde"}
    return TextModel(bound, ", ".join(posted), objective, rng.choice([ROWS, rows]))


def test_random_models():
    models = [random_model(seed) for seed in range(40)]
    assert sum(map(bool, map(brute_force, models))) > 25
    assert disagreements(models) == []
