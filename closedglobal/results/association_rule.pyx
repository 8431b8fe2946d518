"""One association rule as a Python object, and its measures. Compiled, since a result may hold millions."""

cimport cython

from closedglobal.base.buffers cimport doubles_of, ints_of
from closedglobal.outputs.labelling cimport labelled

import copyreg
from dataclasses import make_dataclass

import numpy as np

from closedglobal.base import stored
from closedglobal.errors import InputError
from closedglobal.results.pattern import Pattern

__all__ = ["AssociationRule"]

MEASURES = (
    "support", "confidence", "lift", "leverage", "conviction", "jaccard", "kulczynski", "zhangs_metric", "certainty"
)
_Fields = make_dataclass("AssociationRule", ["antecedent", "consequent", *MEASURES], init=False, repr=False, eq=False)


# Labels are hashable values, so no reference cycle runs through a rule, and the collector is spared them.
@cython.final
@cython.no_gc
@cython.total_ordering
cdef class AssociationRule:
    """`antecedent` → `consequent`, two frozensets. `support` counts the transactions that hold both.

    PatternFilter sort by confidence, then support, then sides.
    """

    # By these, pandas makes a row of each rule.
    __dataclass_fields__ = _Fields.__dataclass_fields__
    __dataclass_params__ = _Fields.__dataclass_params__

    cdef readonly tuple antecedent_labels
    cdef readonly tuple consequent_labels
    cdef readonly int support
    cdef readonly int antecedent_support
    cdef readonly int consequent_support
    cdef readonly int n_transactions

    def __init__(self, antecedent, consequent, support, *, antecedent_support, consequent_support, n_transactions):
        self.antecedent_labels = tuple(dict.fromkeys(antecedent))
        self.consequent_labels = tuple(dict.fromkeys(consequent))
        self.support, self.n_transactions = support, n_transactions
        self.antecedent_support, self.consequent_support = antecedent_support, consequent_support
        sides = antecedent_support, consequent_support
        if not 0 < support <= min(sides) or sum(sides) - support > n_transactions:
            raise InputError(f"sides of supports {sides} cannot share {support} of {n_transactions} transactions")

    @property
    def antecedent(self):
        return frozenset(self.antecedent_labels)

    @property
    def consequent(self):
        return frozenset(self.consequent_labels)

    @property
    def confidence(self):
        """The share of the antecedent's transactions that hold the consequent."""
        return measure_of(self, CONFIDENCE)

    @property
    def lift(self):
        """The confidence over the consequent's share of all transactions: 1 if the sides are independent."""
        return measure_of(self, LIFT)

    @property
    def leverage(self):
        """The rule's share of the transactions, less the share that independent sides would have."""
        return measure_of(self, LEVERAGE)

    @property
    def conviction(self):
        """How many times more often the rule would fail if its sides were independent; infinite if it never does."""
        return measure_of(self, CONVICTION)

    @property
    def jaccard(self):
        """Of the transactions with either side, the share with both."""
        return measure_of(self, JACCARD)

    @property
    def kulczynski(self):
        """The mean of the confidences of the rule and its converse."""
        return measure_of(self, KULCZYNSKI)

    @property
    def zhangs_metric(self):
        """From -1 to 1, as the antecedent makes the consequent less or more likely than its absence does."""
        return measure_of(self, ZHANGS_METRIC)

    @property
    def certainty(self):
        """The share of the way from the consequent's own frequency to 1 that the confidence goes."""
        return measure_of(self, CERTAINTY)

    def __eq__(self, other):
        if not isinstance(other, AssociationRule):
            return NotImplemented
        cdef AssociationRule that = other
        if self.support != that.support or self.antecedent_support != that.antecedent_support:
            return False
        return self.antecedent == that.antecedent and self.consequent == that.consequent

    def __lt__(self, other):
        if not isinstance(other, AssociationRule):
            return NotImplemented
        cdef AssociationRule that = other
        cdef long long surer = <long long>that.support * self.antecedent_support
        surer -= <long long>self.support * that.antecedent_support
        if surer or self.support != that.support:
            return surer > 0 if surer else self.support < that.support
        return sides_of(self) < sides_of(that)

    def __hash__(self):
        return hash((self.antecedent, self.consequent, self.support))

    def __repr__(self):
        left, right = ", ".join(map(repr, self.antecedent_labels)), ", ".join(map(repr, self.consequent_labels))
        measures = f"support={self.support}, confidence={self.confidence:.6g}, lift={self.lift:.6g}"
        return f"AssociationRule({{{left}}} => {{{right}}}, {measures})"

    def __reduce__(self):
        supports = self.support, self.antecedent_support, self.consequent_support, self.n_transactions
        state = stored.state_of(sides=(self.antecedent_labels, self.consequent_labels), supports=supports)
        return copyreg.__newobj__, (AssociationRule,), state

    def __setstate__(self, state):
        stored.check_version(state, "AssociationRule")
        self.antecedent_labels, self.consequent_labels = state["sides"]
        self.support, self.antecedent_support, self.consequent_support, self.n_transactions = state["supports"]


cdef double measure_of(AssociationRule rule, int measure) noexcept:
    return measured(measure, rule.support, rule.antecedent_support, rule.consequent_support, rule.n_transactions)


cdef tuple sides_of(AssociationRule rule):
    return Pattern(rule.antecedent_labels, 0), Pattern(rule.consequent_labels, 0)


def measures_of(batch, int measure, int n_transactions):
    """One of MEASURES, by its position, for every rule of the batch."""
    values = np.empty(len(batch.supports))
    cdef double* value = doubles_of(values)
    cdef int* supports = ints_of(batch.supports)
    cdef int* sides = ints_of(batch.sides.supports)
    cdef Py_ssize_t r
    for r in range(len(values)):
        value[r] = measured(measure, supports[r], sides[2 * r], sides[2 * r + 1], n_transactions)
    return values


def rules_in(tuple labels not None, int n_transactions, batch, Py_ssize_t start, Py_ssize_t stop):
    """Rules start to stop - 1 of the batch, with the labels of their items."""
    cdef int* offsets = ints_of(batch.sides.offsets)
    cdef int* cells = ints_of(batch.sides.cells)
    cdef int* sides = ints_of(batch.sides.supports)
    cdef int* supports = ints_of(batch.supports)
    cdef Py_ssize_t r
    cdef AssociationRule rule
    cdef list rules = []
    for r in range(max(start, 0), min(stop, len(batch.supports))):
        rule = AssociationRule.__new__(AssociationRule)
        rule.antecedent_labels = labelled(cells, offsets + 2 * r, labels)
        rule.consequent_labels = labelled(cells, offsets + 2 * r + 1, labels)
        rule.antecedent_support, rule.consequent_support = sides[2 * r], sides[2 * r + 1]
        rule.support = supports[r]
        rule.n_transactions = n_transactions
        rules.append(rule)
    return rules
