cimport cython
from libc.stdint cimport uint64_t

from closedglobal.base.buffers cimport IntVector
from closedglobal.conditional.database cimport Kernels


cdef enum:
    CHUNK = 256   # the most gains that `Tiles.subtract` takes at once


# What a candidate would add to a weighted sum of unions, by its positive and by its negative weights.
cdef struct Gain:
    long long plus
    long long minus
    int candidate


@cython.final
cdef class Columns:
    cdef object transactions
    cdef const Kernels* kernels
    cdef readonly int words
    cdef readonly long long nbytes
    cdef list arrays
    cdef uint64_t** of_item
    cdef uint64_t* every_row
    cdef uint64_t* no_shifts

    cdef int add(self, itemsets) except -1
    cdef void intersect(self, int* items, int n, uint64_t* cover) noexcept nogil


@cython.final
cdef class Tiles:
    cdef Tiles following
    cdef Columns columns
    cdef long long weight
    cdef bint is_area
    cdef list arrays
    cdef int* offsets
    cdef int* cells
    cdef int* numbers
    cdef int n_prepared
    cdef int words
    cdef int mask_words
    cdef uint64_t* covers
    cdef uint64_t* masks
    cdef int* slot_of_item
    cdef IntVector items
    cdef uint64_t* no_shifts
    cdef int n_pieces
    cdef uint64_t* piece_rows
    cdef uint64_t* piece_items
    cdef list partition_arrays
    cdef uint64_t* open_rows
    cdef uint64_t* dead_ends
    cdef long long n_dead_ends

    cdef long long prepare(self, int n) noexcept nogil
    cdef void cut_last(self, int* chosen, int n) noexcept nogil
    cdef long long subtract(self, Gain* gains, int n) noexcept nogil

    cdef int begin_partition(self, int n_parts) except -1
    cdef void cover_rows(self, int depth, int candidate) noexcept nogil
    cdef int rare_open_row(self, int depth, int* candidates, int n, int limit) noexcept nogil
    cdef bint close_open_rows(self, int depth) noexcept nogil
    cdef void remember_dead_end(self, int depth) noexcept nogil
    cdef bint is_dead_end(self, int depth) noexcept nogil
    cdef bint is_within_closure(self, int candidate) noexcept nogil

    cdef inline bint holds_row(self, int candidate, int row) noexcept nogil:
        return self.covers[<size_t>candidate * self.words + (row >> 6)] >> (row & 63) & 1

    cdef inline bint share_a_row(self, int first, int second) noexcept nogil:
        cdef uint64_t* a = self.covers + <size_t>first * self.words
        cdef uint64_t* b = self.covers + <size_t>second * self.words
        cdef int w = 0
        while w < self.words:
            if a[w] & b[w] | a[w + 1] & b[w + 1] | a[w + 2] & b[w + 2] | a[w + 3] & b[w + 3]:
                return True
            w += 4
        return False
