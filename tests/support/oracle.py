"""The definitions, by brute force. Nothing here uses closedglobal."""

from collections import Counter
from fractions import Fraction
from itertools import combinations

KINDS = ("closed", "frequent", "maximal", "generator")


def subsets(items):
    items = list(items)
    return (frozenset(chosen) for size in range(len(items) + 1) for chosen in combinations(items, size))


def support(rows, itemset):
    return sum(itemset <= row for row in rows)


def patterns(rows, min_support, kind="closed"):
    """Each pattern of this kind, with its support."""
    supports = Counter()
    for row, weight in Counter(map(frozenset, rows)).items():
        for itemset in subsets(row):
            supports[itemset] += weight
    frequent = {itemset: count for itemset, count in supports.items() if count >= min_support}
    steps = [(larger - {item}, larger) for larger in frequent for item in larger]
    rejected = {
        "frequent": (),
        "closed": {smaller for smaller, larger in steps if frequent[smaller] == frequent[larger]},
        "maximal": {smaller for smaller, _ in steps},
        "generator": {larger for smaller, larger in steps if frequent[smaller] == frequent[larger]},
    }[kind]
    return {itemset: count for itemset, count in frequent.items() if itemset not in rejected}


def minimal_rare(rows, min_support, items):
    """Each minimal rare set over these items, with its support."""
    frequent = patterns(rows, min_support, "frequent")
    candidates = {frozenset(), *(itemset | {item} for itemset in frequent for item in items)} - frequent.keys()
    return {each: support(rows, each) for each in candidates if all(each - {item} in frequent for item in each)}


def cover(rows, itemset):
    return {number for number, row in enumerate(rows) if frozenset(itemset) <= row}


def is_apart(rows, itemset, others, max_jaccard):
    """Whether the Jaccard index of its cover with that of each other itemset is at most max_jaccard."""
    ours, bound = cover(rows, itemset), Fraction(str(max_jaccard))
    return all(len(ours & theirs) <= bound * len(ours | theirs) for theirs in (cover(rows, each) for each in others))


def solutions(constraint, rows, items, **arguments):
    """The itemsets that satisfy the constraint of this name, each with the values of its other variables."""
    match constraint:
        case "CoverSize":
            return {itemset: [support(rows, itemset)] for itemset in subsets(items)}
        case "Cover":
            return {itemset: [int(itemset <= row) for row in rows] for itemset in subsets(items)}
        case "Overlap":
            others, max_jaccard = arguments["patterns"], arguments["max_jaccard"]
            return {itemset: [] for itemset in subsets(items) if is_apart(rows, itemset, others, max_jaccard)}
        case "MinimalRarePattern":
            return {itemset: [] for itemset in minimal_rare(rows, arguments["min_support"], items)}
    kind = constraint.removesuffix("Pattern").lower()
    return {itemset: [] for itemset in patterns(rows, arguments["min_support"], kind)}


def set_values(constraint, rows, itemsets):
    """The values of a constraint's own variables on this set of patterns, or None if it does not hold."""
    covers = [cover(rows, itemset) for itemset in itemsets]
    match constraint:
        case "Partition":
            return [] if sorted(row for each in covers for row in each) == list(range(len(rows))) else None
        case "UnionSize":
            return [len(set().union(*covers))]
        case "UnionArea":
            tiles = zip(covers, itemsets, strict=True)
            return [len({(row, item) for covered, itemset in tiles for row in covered for item in itemset})]


def extensions(solutions, ones, zeros):
    return [itemset for itemset in solutions if ones <= itemset and not zeros & itemset]


def supported(solutions, items):
    """The items that all solutions have, and those that none has."""
    return set(frozenset.intersection(*solutions)), set(items) - frozenset.union(*solutions)


def as_dict(found):
    """Mined patterns in the form of `patterns`. A pattern given twice is a failure."""
    found = list(found)
    result = {pattern.items: pattern.support for pattern in found}
    assert len(result) == len(found)
    return result
