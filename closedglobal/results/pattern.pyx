"""One pattern as a Python object. Compiled, since a result may hold millions."""

cimport cython

from closedglobal.base.buffers cimport ints_of
from closedglobal.results.labelling cimport PyObject_GC_UnTrack, labelled

from dataclasses import make_dataclass
from numbers import Real

from closedglobal.base import stored

__all__ = ["Pattern"]

_Fields = make_dataclass("Pattern", ["items", "support", "score"], init=False, repr=False, eq=False)


def _rank(label):
    """An order on labels of any types, in which equal ones tie."""
    if isinstance(label, Real):
        return 0, label
    if isinstance(label, str):
        return 1, label
    if isinstance(label, tuple):
        return 2, [_rank(part) for part in label]
    return (3, sorted(map(_rank, label))) if isinstance(label, frozenset) else (4, type(label).__name__, repr(label))


# Labels are hashable values, so no reference cycle runs through a pattern, and the collector is spared them.
@cython.no_gc
@cython.total_ordering
cdef class Pattern:
    """A set of `items` with its `support`, the number of transactions that hold them all.

    `score` is None unless the pattern comes from a ranking. `measures` has any further numbers that its query gave it.
    It has the length, members and iteration of its `labels`. Patterns sort by support, then size, then items.
    """

    # With these, pandas takes a pattern for one value with fields, and not for a row of items.
    ndim = 0
    __dataclass_fields__ = _Fields.__dataclass_fields__
    __dataclass_params__ = _Fields.__dataclass_params__

    cdef readonly tuple labels
    cdef readonly Py_ssize_t support
    cdef readonly object score
    cdef readonly dict measures
    cdef frozenset known_items

    def __init__(self, items, support, *, score=None, measures=None):
        self.labels = tuple(dict.fromkeys(items))
        self.support = support
        self.score = score
        self.measures = measures
        self.known_items = None

    @property
    def items(self):
        if self.known_items is None:
            self.known_items = frozenset(self.labels)
            if self.labels:
                PyObject_GC_UnTrack(<void*>self.known_items)
        return self.known_items

    def __eq__(self, other):
        if not isinstance(other, Pattern):
            return NotImplemented
        return self.support == other.support and self.items == other.items

    def __lt__(self, other):
        if not isinstance(other, Pattern):
            return NotImplemented
        cdef Pattern that = other
        if self.support != that.support:
            return self.support < that.support
        if len(self.labels) != len(that.labels):
            return len(self.labels) < len(that.labels)
        return sorted(map(_rank, self.labels)) < sorted(map(_rank, that.labels))

    def __len__(self):
        return len(self.labels)

    def __iter__(self):
        return iter(self.labels)

    def __contains__(self, item):
        return item in self.labels

    def __bool__(self):
        """The empty pattern is a result like any other."""
        return True

    def __hash__(self):
        return hash((self.items, self.support))

    def __repr__(self):
        numbers = ({} if self.score is None else {"score": self.score}) | (self.measures or {})
        more = "".join([f", {name}={value:.6g}" for name, value in numbers.items() if name != "support"])
        return f"{type(self).__name__}({{{', '.join(map(repr, self.labels))}}}, support={self.support}{more})"

    def __reduce__(self):
        return type(self), (self.labels, self.support), stored.state_of(score=self.score, measures=self.measures)

    def __setstate__(self, state):
        if isinstance(state, tuple):   # unversioned
            (self.score,) = state
        else:
            stored.check_version(state, "Pattern")
            self.score, self.measures = state["score"], state.get("measures")


def patterns_in(batch, tuple labels not None, type element, Py_ssize_t start, Py_ssize_t stop):
    """Patterns start to stop - 1 of the batch, as objects of `element`, which is Pattern or a subclass."""
    cdef int* offsets = ints_of(batch.offsets)
    cdef int* cells = ints_of(batch.cells)
    cdef int* supports = ints_of(batch.supports)
    cdef Py_ssize_t p
    cdef Pattern pattern
    cdef list patterns = []
    for p in range(max(start, 0), min(stop, len(batch.supports))):
        pattern = Pattern.__new__(Pattern) if element is Pattern else element.__new__(element)
        pattern.labels = labelled(cells, offsets + p, labels)
        pattern.support = supports[p]
        patterns.append(pattern)
    for name, column in batch.columns.items():
        for pattern, value in zip(patterns, column[start:stop].tolist()):
            if name == "score":
                pattern.score = value
            elif pattern.measures is None:
                pattern.measures = {name: value}
            else:
                pattern.measures[name] = value
    return patterns
