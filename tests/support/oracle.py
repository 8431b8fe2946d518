"""The definitions, by brute force. Nothing here uses closedglobal."""

from collections import Counter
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
