"""A request for association rules, checked and stripped of labels so that it can be searched anywhere."""

import contextlib
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from closedglobal.base.classes import Classes
from closedglobal.base.ratios import rounded_down
from closedglobal.base.thresholds import Threshold, exact_number, percentage, whole_number
from closedglobal.base.transactions import Transactions
from closedglobal.database import Database
from closedglobal.errors import InputError
from closedglobal.queries.associations.antecedents import Antecedents, OwnAntecedents, SharedAntecedents
from closedglobal.queries.associations.interest import Interest
from closedglobal.queries.associations.rule_space import RuleSpace
from closedglobal.search.query import Query


@dataclass(frozen=True)
class _ItemsetOptions:
    """What is asked of the antecedent, or of the consequent. `required` and `allowed` have an entry for each item."""

    min_size: int
    max_size: int
    required: NDArray[np.bool_]
    allowed: NDArray[np.bool_]

    @classmethod
    def of(
        cls, name: str, options: Mapping[str, Any], source: Database | Classes, span: range, n_items: int
    ) -> "_ItemsetOptions":
        """Read the options that start with `name`. They give labels of `source`, whose item numbers are `span`."""

        def marked(labels: Iterable[Hashable] | None) -> NDArray[np.bool_]:
            marks = np.zeros(n_items, bool)
            marks[span.start : span.stop][slice(None) if labels is None else source.positions(labels)] = True
            return marks

        required, forbidden = (marked(options.get(f"{name}_{what}", ())) for what in ("require", "forbid"))
        allowed = (required | marked(options.get(f"{name}_allow"))) & ~forbidden
        least = whole_number(options.get(f"min_{name}_size", 1), f"min_{name}_size", 1)
        most = options.get(f"max_{name}_size")
        most = n_items if most is None else whole_number(most, f"max_{name}_size", 1)
        return cls(min(least, n_items + 1), min(most, n_items), required, allowed)


@dataclass(frozen=True)
class RuleQuery:
    """A pattern query for the antecedents, one for their unions with the consequents, and the thresholds."""

    antecedents: Query
    unions: Query
    may_conclude: NDArray[np.bool_]
    consequent_sizes: tuple[int, int]
    min_confidence: Fraction
    min_lift_over_n: Fraction
    min_improvement: Fraction | None
    keeps_rules: bool = True

    @classmethod
    def of(
        cls,
        db: Database,
        min_support: Threshold,
        min_confidence: object,
        options: Mapping[str, Any],
        classes: Classes | None,
    ) -> "RuleQuery":
        """Check the arguments. If there are `classes`, they are the consequents, numbered after `db`'s items."""
        non_redundant = options.get("non_redundant", False)
        if not isinstance(non_redundant, bool | np.bool_):
            raise InputError(f"non_redundant is {non_redundant!r}; it must be True or False")
        unions = Query.of(db, min_support, "closed" if non_redundant and classes is None else "frequent", options)
        unions = unions if classes is None else _with_classes(unions, classes, options)
        items, n_items = range(len(db.items)), unions.transactions.n_items
        left = _ItemsetOptions.of("antecedent", options, db, items, n_items)
        if classes is None:
            right = _ItemsetOptions.of("consequent", options, db, items, n_items)
        else:
            right = replace(
                _ItemsetOptions.of("consequent", options, classes, range(len(items), n_items), n_items), max_size=1
            )
        may_begin, may_conclude = left.allowed & ~right.required, right.allowed & ~left.required
        may_begin[unions.forbid] = False

        min_lift, min_improvement = options.get("min_lift"), options.get("min_improvement")
        antecedents = replace(
            unions,
            # With an item to spare, an antecedent improves on nothing.
            kind="generator" if non_redundant or min_improvement is not None else "frequent",
            max_support=len(db),
            min_size=left.min_size,
            max_size=max(min(left.max_size, unions.max_size - right.min_size), 0),
            require=_positions(left.required),
            forbid=_positions(~may_begin),
            cost=None,
        )
        unions = replace(
            unions,
            require=sorted({*unions.require, *_positions(left.required | right.required)}),
            forbid=sorted({*unions.forbid, *_positions(~may_begin & ~may_conclude)}),
        )
        n = max(len(db), 1)
        return cls(
            antecedents,
            unions,
            may_conclude,
            (right.min_size, right.max_size),
            _rounded_up(_share(min_confidence, "min_confidence"), n),
            _rounded_up(min(_lower_bound(0 if min_lift is None else min_lift, "min_lift") / n, Fraction(2)), n * n),
            None if min_improvement is None else _rounded_up(_share(min_improvement, "min_improvement"), n * n),
        )

    def from_support(self, min_support: int) -> "RuleQuery":
        antecedents, unions = (replace(each, min_support=min_support) for each in (self.antecedents, self.unions))
        return replace(self, antecedents=antecedents, unions=unions)

    def interest(self) -> Interest:
        thresholds = self.min_confidence, self.min_lift_over_n, self.min_improvement
        return Interest(self.unions.transactions, self.unions.min_support, *thresholds)

    def space(self) -> RuleSpace:
        unions, wanted = self.unions.space(keeps_patterns=True), self.antecedents
        antecedents: Antecedents
        if wanted.kind == "frequent" and not self.unions.require:
            n_items = wanted.transactions.n_items
            antecedents = SharedAntecedents(
                unions.pattern_filter, n_items, wanted.forbid, wanted.min_size, wanted.max_size
            )
        else:
            antecedents = OwnAntecedents(unions.pattern_filter, wanted.space(keeps_patterns=True))
        return RuleSpace(
            antecedents, unions, self.may_conclude, self.consequent_sizes, self.interest(), self.keeps_rules
        )


def _positions(marks: NDArray[np.bool_]) -> list[int]:
    return np.flatnonzero(marks).tolist()


def _with_classes(query: Query, classes: Classes, selection: Mapping[str, Any]) -> Query:
    """The query with each transaction's class as a further item, whose weight is 0."""
    old, n_items = query.transactions, query.transactions.n_items + len(classes.labels)
    offsets = np.add(old.offsets, np.arange(len(old) + 1), dtype=np.int32)
    cells = np.insert(old.cells, old.offsets[1:], old.n_items + classes.numbers)
    max_size = selection.get("max_size")
    return replace(
        query,
        transactions=Transactions(offsets, cells, n_items),
        min_size=min(selection.get("min_size", 0), n_items + 1),
        max_size=n_items if max_size is None else min(max_size, n_items),
        cost=query.cost and (np.pad(query.cost[0], (0, len(classes.labels))), query.cost[1]),
    )


def _share(value: object, name: str) -> Fraction:
    with contextlib.suppress(InputError):
        number = value if (share := percentage(value)) is None else share
        if exact_number(number, name) <= 1:
            return _lower_bound(number, name)
    raise InputError(f'{name} is {value!r}; it must be a share from 0 to 1 (0.8) or a percentage ("80%")')


def _lower_bound(value: object, name: str) -> Fraction:
    """The least ratio that passes. For a float it is the least that rounds to it, so that 0.2 admits 1/5."""
    bound = exact_number(value, name)
    if bound < 0:
        raise InputError(f"{name} is {value!r}; it cannot be negative")
    if isinstance(value, float | np.floating):
        below = np.nextafter(value, type(value)(0))
        return (Fraction(*value.as_integer_ratio()) + Fraction(*below.as_integer_ratio())) / 2
    return bound


def _rounded_up(bound: Fraction, largest_count: int) -> Fraction:
    return -rounded_down(-bound, largest_count)
