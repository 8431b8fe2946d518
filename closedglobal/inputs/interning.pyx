"""The compiled loops that turn rows of labels, or lines of item numbers, into transactions.

Small whole numbers, the usual labels of large data, are numbered in ascending order until another kind of label
appears. From then on labels are numbered in order of appearance.
"""

cimport cython
from cpython.object cimport PyObject
from libc.string cimport memset

from closedglobal.base.buffers cimport IntVector, longs_of, one_digit

from collections.abc import Mapping

import numpy as np

from closedglobal.errors import FormatError, InputError
from closedglobal.inputs.loaded import Loaded
from closedglobal.base.limits import check_size
from closedglobal.base.transactions import Transactions


cdef extern from "Python.h":
    PyObject** PySequence_Fast_ITEMS(object sequence)
    Py_ssize_t PySequence_Fast_GET_SIZE(object sequence)
    bint PyList_CheckExact(PyObject* value)
    PyObject** items_of "PySequence_Fast_ITEMS"(PyObject* sequence)
    Py_ssize_t size_of "PySequence_Fast_GET_SIZE"(PyObject* sequence)
    int PyErr_CheckSignals() except -1

cdef extern from *:
    """
    #ifdef __GNUC__
    #define prefetch __builtin_prefetch
    #else
    #define prefetch(address) ((void)0)
    #endif
    """
    void prefetch(const void* address)

cdef enum:
    ROWS_AHEAD = 8
    LABELS_PER_LINE = 8   # of the processor's cache
    SMALL_INTEGERS = 1 << 20   # labels below this are looked up in an array, all others in a dict
    CELLS_BETWEEN_CHECKS = 1 << 20
    MOST_RESERVED_CELLS = 1 << 26
    MOST_DIGITS = 100


class AscendingIntegers(list):
    """Labels that are known to need no tidying, which saves several passes over them."""


@cython.final
cdef class Interner:
    """Gives each label a code. As long as all labels are small integers, each is its own code."""

    cdef IntVector offsets, cells, last_row, code_of_small
    cdef dict code_of   # None while all labels are small integers
    cdef list labels
    cdef Py_ssize_t next_check

    def __cinit__(self, Py_ssize_t expected_cells):
        self.offsets, self.cells = IntVector(), IntVector()
        self.last_row, self.code_of_small = IntVector(), IntVector()
        self.cells.reserve(min(expected_cells, MOST_RESERVED_CELLS))
        self.labels = []
        self.offsets.push(0)

    cdef int code(self, object label) except -1:
        if self.code_of is None:
            self.number_integers()
            self.code_of = dict(zip(self.labels, range(len(self.labels))))
        known = self.code_of.get(label)
        if known is None:
            known = self.code_of[label] = len(self.labels)
            self.labels.append(label)
            self.last_row.push(0)
        return known

    cdef inline int code_of_integer(self, long long value) except -1:
        if not 0 <= value < SMALL_INTEGERS:
            return self.code(value)
        if self.code_of is None:
            if value >= self.last_row.size:
                extend_past(self.last_row, value, 0)
            return value
        if value >= self.code_of_small.size:
            extend_past(self.code_of_small, value, -1)
        if self.code_of_small.data[value] < 0:
            self.code_of_small.data[value] = self.code(value)
        return self.code_of_small.data[value]

    cdef inline int add(self, int code) except -1:
        if self.last_row.data[code] != self.offsets.size:
            self.last_row.data[code] = self.offsets.size
            self.cells.push(code)
        return 0

    cdef inline int end_row(self) except -1:
        if self.cells.size + self.offsets.size > self.next_check:
            self.check()
        return self.offsets.push(self.cells.size)

    cdef int check(self) except -1:
        self.next_check += CELLS_BETWEEN_CHECKS
        check_size(transactions=self.offsets.size, items=len(self.labels), occurrences=self.cells.size)
        return PyErr_CheckSignals()

    cdef int add_sequence(self, object row, Py_ssize_t first) except -1:
        cdef PyObject* label
        cdef long value
        # The size is read anew each time, since a label's __hash__ could change the list.
        while first < PySequence_Fast_GET_SIZE(row):
            label = PySequence_Fast_ITEMS(row)[first]
            value = one_digit(label)
            if 0 <= value < SMALL_INTEGERS:
                self.add(self.code_of_integer(value))
            else:
                held = <object>label
                if type(held) is not float or held == held:   # each NaN would be a label of its own
                    self.add(self.code(held))
            first += 1
        return 0

    cdef inline Py_ssize_t add_own_codes(self, PyObject** labels, Py_ssize_t n) except -1:
        """Add labels for as long as they are their own codes and `last_row` has room for them. Returns how many."""
        if self.code_of is not None:
            return 0
        if self.cells.size + n > self.cells.capacity:
            self.cells.reserve(n)
        cdef int* cell = self.cells.data + self.cells.size
        cdef int* last_row = self.last_row.data
        cdef size_t value, n_codes = self.last_row.size
        cdef int row = self.offsets.size
        cdef Py_ssize_t i = 0
        while i < n:
            value = one_digit(labels[i])
            if value >= n_codes:
                break
            if last_row[value] != row:
                last_row[value] = row
                cell[0] = value
                cell += 1
            i += 1
        self.cells.size = cell - self.cells.data
        return i

    cdef object number_integers(self):
        """Replace the integers in the cells by their ranks, which become their codes. Returns how often each occurs."""
        cdef int* last_row = self.last_row.data
        cdef int* cells = self.cells.data
        cdef Py_ssize_t i, code, n_cells = self.cells.size
        extend_past(self.code_of_small, self.last_row.size - 1, -1)
        cdef int* code_of_small = self.code_of_small.data
        for i in range(self.last_row.size):
            if last_row[i]:
                code_of_small[i] = len(self.labels)
                last_row[len(self.labels)] = last_row[i]
                self.labels.append(i)
        self.last_row.size = len(self.labels)
        supports = np.zeros(len(self.labels), np.int64)
        cdef long long* support = longs_of(supports)
        for i in range(n_cells):
            code = code_of_small[cells[i]]
            cells[i] = code
            support[code] += 1
        return supports

    cdef object finish(self):
        supports = self.number_integers() if self.code_of is None else None
        transactions = Transactions(self.offsets.as_array(), self.cells.as_array(), len(self.labels))
        if supports is None:
            return Loaded(transactions, self.labels)
        return Loaded(transactions.knowing(supports), AscendingIntegers(self.labels))


cdef int extend_past(IntVector vector, Py_ssize_t last, signed char filling) except -1:
    """Make `last` a valid place, with some room to spare. New places are all 0 or all -1."""
    cdef Py_ssize_t extra = min(last + last // 4 + 64, SMALL_INTEGERS) - vector.size
    vector.reserve(extra)
    memset(vector.data + vector.size, filling, extra * sizeof(int))
    vector.size += extra
    return 0


cdef Py_ssize_t estimate_cells(object rows) except -1:
    """From a sample, and on the high side: memory that is reserved and not used costs nothing."""
    if type(rows) is not list and type(rows) is not tuple:
        return 0
    cdef Py_ssize_t step = len(rows) // 512 | 1, total = 0
    for row in rows[::step]:
        if type(row) in (list, tuple, set, frozenset):
            total += len(row)
    return total * step * 5 // 4


cdef inline void fetch_ahead(list rows, Py_ssize_t number) noexcept:
    """A row, its array of labels and the labels lie apart in memory, so each is asked for some rows early."""
    if number + 4 * ROWS_AHEAD >= len(rows):
        return
    cdef PyObject** later = PySequence_Fast_ITEMS(rows) + number
    cdef PyObject** labels
    cdef size_t i, n
    prefetch(later[4 * ROWS_AHEAD])
    if PyList_CheckExact(later[2 * ROWS_AHEAD]):
        labels, n = items_of(later[2 * ROWS_AHEAD]), size_of(later[2 * ROWS_AHEAD])
        prefetch(labels)
        prefetch(labels + n // 2)
        prefetch(labels + n)
        if n > 2 * LABELS_PER_LINE:
            for i in range(1, min(n // LABELS_PER_LINE, 8)):
                prefetch(labels + LABELS_PER_LINE * i)
    if PyList_CheckExact(later[ROWS_AHEAD]) and size_of(later[ROWS_AHEAD]):
        labels, n = items_of(later[ROWS_AHEAD]), size_of(later[ROWS_AHEAD])
        prefetch(labels[0])
        prefetch(labels[n // 4])
        prefetch(labels[n // 2])
        prefetch(labels[3 * n // 4])
        prefetch(labels[n - 1])


cdef object as_sequence(object row, Py_ssize_t number):
    if isinstance(row, (str, bytes, bytearray)):
        raise InputError(
            f"transaction {number} is the bare string {row[:40]!r}, not a collection of items: "
            "use Database(text.split(',') for text in data), or [text] for a basket of one item"
        )
    if isinstance(row, Mapping):
        raise InputError(
            f"transaction {number} is a mapping, whose values would be lost: give its keys as a list, "
            "or use Database.from_categorical on a data frame"
        )
    if getattr(row, "ndim", None) == 1 and hasattr(row, "tolist") and row.dtype.kind not in "mM":
        return list(row.tolist())
    try:
        labels = iter(row)
    except TypeError:
        raise InputError(f"transaction {number} is {row!r}, not a collection of items") from None
    return list(labels)


def intern_rows(rows):
    """The rows, and their length if all have the same (else -1)."""
    cdef Interner interner = Interner(estimate_cells(rows))
    cdef Py_ssize_t n_added, number = 0, width = -1
    for row in rows:
        if type(rows) is list:
            fetch_ahead(<list>rows, number)
        if type(row) is not list and type(row) is not tuple:
            row = as_sequence(row, number)
        n_added = interner.add_own_codes(PySequence_Fast_ITEMS(row), PySequence_Fast_GET_SIZE(row))
        if n_added < PySequence_Fast_GET_SIZE(row):
            try:
                interner.add_sequence(row, n_added)
            except TypeError as cause:
                raise InputError(f"transaction {number} has an item that cannot be a label: {cause}") from None
        interner.end_row()
        if width != PySequence_Fast_GET_SIZE(row):
            width = PySequence_Fast_GET_SIZE(row) if number == 0 else -1
        number += 1
    return interner.finish(), width


def intern_lines(bytes text not None, bint keeps_blank_lines):
    """Lines of whole numbers separated by spaces or tabs. A line that starts with #, % or @ is passed over."""
    cdef Interner interner = Interner(len(text) // 3)
    cdef const unsigned char* start = <const unsigned char*><const char*>text
    cdef Py_ssize_t at = 0, first, size = len(text), line = 0
    cdef unsigned long long value
    cdef bint is_blank, is_comment
    # A bytes object ends in a zero byte, which stops every inner loop.
    while at < size:
        line += 1
        is_blank = True
        is_comment = False
        while at < size and start[at] != b"\n":
            if is_comment or start[at] == b" " or start[at] == b"\t":
                at += 1
                continue
            first = at
            value = 0
            while b"0" <= start[at] <= b"9":
                value = 10 * value + (start[at] - 48)
                at += 1
            if at < size and start[at] != b" " and start[at] != b"\n" and start[at] != b"\t":
                is_comment = is_blank and at == first and start[at] in b"#%@"
                if is_comment:
                    continue
                raise not_an_item(text, first, line)
            if at - first > MOST_DIGITS:
                raise not_an_item(text, first, line)
            interner.add(interner.code_of_integer(value) if at - first <= 18 else interner.code(int(text[first:at])))
            is_blank = False
        at += 1
        if not is_comment and (keeps_blank_lines or not is_blank):
            interner.end_row()
    return interner.finish()


cdef object not_an_item(bytes text, Py_ssize_t at, Py_ssize_t line):
    word = text[at : at + 40].replace(b"\t", b" ").replace(b"\n", b" ").partition(b" ")[0].decode(errors="replace")
    if word in ("-1", "-2", "#SUP:"):
        advice = "SPMF's files of sequences or results are not transactions"
    elif word.replace(":", "").isdecimal() and ":" in word:
        advice = 'for SPMF\'s items with utilities use format="spmf-utility" (--format spmf-utility)'
    else:
        advice = 'for named items use format="baskets" and separator=" " (--format baskets --separator space)'
    return FormatError(f"line {line}: {word!r} is not an item number (a whole number, 0 or more); {advice}")
