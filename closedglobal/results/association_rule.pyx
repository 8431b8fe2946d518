"""One association rule as a Python object, and its measures. Compiled, since a result may hold millions."""

cimport cython
from cpython.object cimport PyTypeObject
from cpython.type cimport PyType_Modified
from libc.math cimport NAN

from closedglobal.base.buffers cimport doubles_of, ints_of
from closedglobal.results.labelling cimport labelled

import copyreg
from dataclasses import make_dataclass

import numpy as np

from closedglobal.base import stored
from closedglobal.errors import InputError
from closedglobal.results.pattern import Pattern

__all__ = ["AssociationRule"]

cdef enum:
    UNKNOWN = -1   # a count that the file which the rule was read from does not tell


@cython.final
cdef class RuleMeasure:
    """An entry of MEASURES. It is also the descriptor that gives a rule the attribute of its name."""

    def __get__(self, AssociationRule rule, owner):
        if rule is None:
            return self
        if rule.n == UNKNOWN and self.score != confidence:
            return rule.stated_lift if self.score == lift else NAN
        cdef double score = self.score(rule.support, rule.antecedent_support, rule.right, rule.n)
        return score if self.value_of_score is None else float(self.value_of_score(score))

    def scores(self, batch, int n_transactions):
        """A float for each rule of the batch, of which the greater is the better."""
        columns = batch.columns
        left, right = columns["antecedent_support"], columns.get("consequent_support", batch.supports)
        return scores_of(self.score, batch.supports, left, right, n_transactions)


MEASURES = {}


cdef define(str name, Formula score, value_of_score=None):
    """Add a measure. `value_of_score` takes a float or an array, and is for a measure that is not its own score."""
    cdef RuleMeasure measure = RuleMeasure()
    measure.name, measure.score, measure.value_of_score = name, score, value_of_score
    MEASURES[name] = measure


include "rule_measures.pxi"


cdef scores_of(Formula score, supports, antecedent_supports, consequent_supports, int n):
    arrays = [np.ascontiguousarray(each, np.int32) for each in (supports, antecedent_supports, consequent_supports)]
    cdef int* both = ints_of(arrays[0])
    cdef int* left = ints_of(arrays[1])
    cdef int* right = ints_of(arrays[2])
    cdef Py_ssize_t r, count = min(map(len, arrays))
    scores = np.empty(count)
    cdef double* found = doubles_of(scores)
    for r in range(count):
        found[r] = score(both[r], left[r], right[r], n)
    return scores


def measures_of(batch, names, int n_transactions):
    """For each name of a measure, an array with its value for each rule of the batch."""
    cdef RuleMeasure measure
    scores, values = {}, {}
    for name in names:
        measure = MEASURES[name]
        formula = <size_t>measure.score
        if formula not in scores:
            scores[formula] = measure.scores(batch, n_transactions)
        values[name] = scores[formula] if measure.value_of_score is None else measure.value_of_score(scores[formula])
    return values


def log_p_values(both, left, right, int n_transactions):
    """The natural logarithms of Fisher's one-sided p-values, for arrays of counts that broadcast."""
    both, left, right = np.broadcast_arrays(both, left, right)
    if ((both < 0) | (both > left) | (both > right) | (left - both > n_transactions - right)).any():
        raise InputError(f"these counts do not fit in {n_transactions:,} transactions")
    return 0 - scores_of(surprise, both.ravel(), left.ravel(), right.ravel(), n_transactions).reshape(both.shape)


_Fields = make_dataclass("AssociationRule", ["antecedent", "consequent", *MEASURES], init=False, repr=False, eq=False)


# Labels are hashable values, so no reference cycle runs through a rule, and the collector is spared them.
@cython.final
@cython.no_gc
@cython.total_ordering
cdef class AssociationRule:
    """The rule `antecedent` → `consequent`, two frozensets. `support` counts the transactions that hold both.

    Each measure is an attribute. Rules sort by confidence, then support, then antecedent, then consequent.
    """

    # By these, pandas makes a row of each rule.
    __dataclass_fields__ = _Fields.__dataclass_fields__
    __dataclass_params__ = _Fields.__dataclass_params__

    cdef readonly tuple antecedent_labels
    cdef readonly tuple consequent_labels
    cdef readonly int support
    cdef readonly int antecedent_support
    cdef int right
    cdef int n
    cdef double stated_lift   # only where `right` and `n` are UNKNOWN

    def __init__(self, antecedent, consequent, support, *, antecedent_support, consequent_support, n_transactions):
        counts = antecedent_support, consequent_support
        if not 0 < support <= min(counts) or sum(counts) - support > n_transactions:
            raise InputError(f"itemsets of supports {counts} cannot share {support} of {n_transactions} transactions")
        self.antecedent_labels = tuple(dict.fromkeys(antecedent))
        self.consequent_labels = tuple(dict.fromkeys(consequent))
        self.support, self.antecedent_support = support, antecedent_support
        self.right, self.n = consequent_support, n_transactions

    @property
    def antecedent(self):
        return frozenset(self.antecedent_labels)

    @property
    def consequent(self):
        return frozenset(self.consequent_labels)

    @property
    def consequent_support(self):
        return None if self.n == UNKNOWN else self.right

    @property
    def n_transactions(self):
        return None if self.n == UNKNOWN else self.n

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
        # A rule whose antecedent never occurs sorts as if its confidence were 0.
        cdef long long surer = <long long>that.support * max(self.antecedent_support, 1)
        surer -= <long long>self.support * max(that.antecedent_support, 1)
        if surer or self.support != that.support:
            return surer > 0 if surer else self.support < that.support
        return as_patterns(self) < as_patterns(that)

    def __hash__(self):
        return hash((self.antecedent, self.consequent, self.support))

    def __repr__(self):
        left, right = ", ".join(map(repr, self.antecedent_labels)), ", ".join(map(repr, self.consequent_labels))
        measures = f"support={self.support}, confidence={self.confidence:.6g}, lift={self.lift:.6g}"
        return f"AssociationRule({{{left}}} => {{{right}}}, {measures})"

    def __reduce__(self):
        supports = self.support, self.antecedent_support, self.right, self.n
        # The key "sides" is part of the stored format.
        state = stored.state_of(sides=(self.antecedent_labels, self.consequent_labels), supports=supports)
        if self.n == UNKNOWN:
            state["lift"] = self.stated_lift
        return copyreg.__newobj__, (AssociationRule,), state

    def __setstate__(self, state):
        stored.check_version(state, "AssociationRule")
        self.antecedent_labels, self.consequent_labels = state["sides"]
        self.support, self.antecedent_support, self.right, self.n = state["supports"]
        self.stated_lift = state.get("lift", NAN)


# A compiled class refuses setattr, but the C API allows new entries in its dictionary.
for _name in MEASURES:
    (<dict>(<PyTypeObject*>AssociationRule).tp_dict).setdefault(_name, MEASURES[_name])
PyType_Modified(AssociationRule)


cdef tuple as_patterns(AssociationRule rule):
    return Pattern(rule.antecedent_labels, 0), Pattern(rule.consequent_labels, 0)


def frozensets_in(batch, tuple labels not None):
    """Each itemset of the batch as a frozenset. That is slow to make, so itemsets that recur share one."""
    cdef int* offsets = ints_of(batch.offsets)
    cdef int* cells = ints_of(batch.cells)
    cdef Py_ssize_t i
    cdef dict known = {}
    cdef list sets = []
    for i in range(len(batch.offsets) - 1):
        key = (<char*>(cells + offsets[i]))[: (offsets[i + 1] - offsets[i]) * sizeof(int)]
        if (found := known.get(key)) is None:
            found = known[key] = frozenset(labelled(cells, offsets + i, labels))
        sets.append(found)
    return sets


def rules_in(batch, tuple labels not None, n_transactions, Py_ssize_t start, Py_ssize_t stop):
    """Rules start to stop - 1 of the batch. Without `n_transactions` it has lifts in place of consequents' supports."""
    cdef int n = UNKNOWN if n_transactions is None else n_transactions
    cdef int* offsets = ints_of(batch.offsets)
    cdef int* cells = ints_of(batch.cells)
    cdef int* both = ints_of(batch.supports)
    cdef int* left = ints_of(batch.columns["antecedent_support"])
    cdef int* right = NULL
    cdef double* lifts = NULL
    if n == UNKNOWN:
        lifts = doubles_of(batch.columns["lift"])
    else:
        right = ints_of(batch.columns["consequent_support"])
    cdef Py_ssize_t r
    cdef AssociationRule rule
    cdef list rules = []
    for r in range(max(start, 0), min(stop, len(batch.supports))):
        rule = AssociationRule.__new__(AssociationRule)
        rule.antecedent_labels = labelled(cells, offsets + 2 * r, labels)
        rule.consequent_labels = labelled(cells, offsets + 2 * r + 1, labels)
        rule.support, rule.antecedent_support, rule.n = both[r], left[r], n
        if n == UNKNOWN:
            rule.stated_lift = lifts[r]
        else:
            rule.right = right[r]
        rules.append(rule)
    return rules
