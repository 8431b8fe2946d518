"""Association rules and skypatterns by brute force. Nothing here uses closedglobal."""

import math
from fractions import Fraction
from functools import lru_cache

from support import oracle


@lru_cache(8)
def _patterns(rows, min_support, kind):
    return oracle.patterns(rows, min_support, kind)


def draw_selection(case, chance):
    """Each of `mine`'s selection options is given with this chance."""
    rng, items = case.rng, case.items[:8]
    drawn = [
        {"min_size": rng.randint(1, 3)},
        {"max_size": rng.randint(1, 4)},
        {"require": [rng.choice(items)]},
        {"forbid": [rng.choice(items)]},
        {"max_support": rng.randint(1, max(len(case.rows), 1))},
        {"weights": {item: rng.randint(-1, 4) for item in case.items}, "max_cost": rng.randint(1, 7)},
    ]
    return {name: value for options in drawn if rng.random() < chance for name, value in options.items()}


def _is_selected(itemset, support, options):
    return (
        options.get("min_size", 0) <= len(itemset) <= options.get("max_size", math.inf)
        and set(options.get("require", ())) <= itemset
        and itemset.isdisjoint(options.get("forbid", ()))
        and support <= options.get("max_support", math.inf)
        and sum(options.get("weights", {}).get(item, 0) for item in itemset) <= options.get("max_cost", 0)
    )


def _is_allowed(itemset, part, options):
    required = set(options.get(f"{part}_require", ()))
    return (
        options.get(f"min_{part}_size", 1) <= len(itemset) <= options.get(f"max_{part}_size", math.inf)
        and required <= itemset <= required.union(options.get(f"{part}_allow", itemset))
        and itemset.isdisjoint(options.get(f"{part}_forbid", ()))
    )


def rules(rows, min_support, min_confidence, classes=None, **options):
    """For each antecedent and consequent, the supports of their union and of each. No class is an item."""
    labels = set(classes or ())
    rows = tuple(map(frozenset, rows if classes is None else ({*row, c} for row, c in zip(rows, classes, strict=True))))
    support = _patterns(rows, min_support, "frequent")
    is_minimal, least_gain = options.get("non_redundant"), options.get("min_improvement")
    antecedents = _patterns(rows, min_support, "generator") if is_minimal else support
    found = {}
    for union in _patterns(rows, min_support, "closed") if is_minimal and classes is None else support:
        if not _is_selected(union, support[union], options):
            continue
        for left in oracle.subsets(union) if classes is None else [union - labels]:
            right, confidence = union - left, Fraction(support[union], support[left])
            if confidence < min_confidence or left not in antecedents:
                continue
            gains = (confidence - Fraction(support[w | right], support[w]) for w in oracle.subsets(left) if w != left)
            if (
                _is_allowed(left, "antecedent", options)
                and _is_allowed(right, "consequent", options)
                and confidence * len(rows) >= options.get("min_lift", 0) * support[right]
                and (least_gain is None or all(gain > 0 and gain >= least_gain for gain in gains))
            ):
                found[left, right] = support[union], support[left], support[right]
    return found


def measures(support, antecedent_support, consequent_support, n):
    """From shares, as the textbooks give them."""
    both, left, right = (Fraction(count, n) for count in (support, antecedent_support, consequent_support))
    confidence, leverage = both / left, both - left * right
    spread = max(both * (1 - left), left * (right - both))
    return {
        "support": support,
        "confidence": confidence,
        "lift": confidence / right,
        "leverage": leverage,
        "conviction": (1 - right) / (1 - confidence) if confidence < 1 else math.inf,
        "jaccard": both / (left + right - both),
        "kulczynski": (confidence + both / right) / 2,
        "zhangs_metric": leverage / spread if spread else 0,
        "certainty": (confidence - right) / (1 - right) if right < 1 else 0,
        "p_value": (chance := p_value(support, antecedent_support, consequent_support, n)),
        "log_p_value": math.log(chance) if chance < 0.5 else math.log1p(chance - 1),
    }


def p_value(both, left, right, n):
    """The share of all sets of `left` transactions that have `both` or more among some `right` ones."""
    shared = range(both, min(left, right) + 1)
    return Fraction(sum(math.comb(right, k) * math.comb(n - right, left - k) for k in shared), math.comb(n, left))


def skypatterns(rows, min_support, by, classes=(), target_class=None, **options):
    """For each skypattern, its values in the order of `by`."""
    support = _patterns(tuple(rows), min_support, "frequent")
    target = tuple(row for row, label in zip(rows, classes, strict=False) if label == target_class)
    in_target = _patterns(target, 1, "frequent")

    def value(itemset, measure):
        count, inside = support[itemset], in_target.get(itemset, 0)
        if measure == "all_confidence":
            return Fraction(count, max(support[frozenset([item])] for item in itemset))
        if measure == "growth_rate":
            outside = Fraction(count - inside, len(rows) - len(target))
            return Fraction(inside, len(target)) / outside if outside else math.inf
        return count * len(itemset) if measure == "area" else count

    points = {
        itemset: tuple(value(itemset, measure) for measure in by)
        for itemset, count in support.items()
        if itemset and _is_selected(itemset, count, options)
    }
    front = set()
    for point in sorted(set(points.values()), reverse=True):
        if not any(all(theirs >= ours for theirs, ours in zip(other, point, strict=True)) for other in front):
            front.add(point)
    return {itemset: point for itemset, point in points.items() if point in front}
