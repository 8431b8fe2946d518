cimport cython

from closedglobal.base.buffers cimport IntVector
from closedglobal.conditional.database cimport Node
from closedglobal.filtering.pattern_filter cimport PatternFilter
from closedglobal.queries.associations.interest cimport Interest
from closedglobal.queries.associations.antecedents cimport Antecedents
from closedglobal.search.depth_first cimport Space
from closedglobal.search.itemset_space cimport ItemsetSpace


cdef enum:
    FRAME = 4   # the ints that one `accept` saves
    INSERTION_SORT_LIMIT = 32


cdef int count_marked(Node node, int* marks) noexcept nogil
cdef int compare(const void* left, const void* right) noexcept nogil
cdef void sort(IntVector items) noexcept nogil


@cython.final
cdef class RuleRecorder:
    cdef bint keeps_rules
    cdef long long count
    cdef IntVector cells
    cdef IntVector offsets
    cdef IntVector supports
    cdef IntVector antecedent_supports
    cdef IntVector consequent_supports

    cdef int record(self, Interest rule) except -1 nogil
    cdef int record_itemset(self, IntVector items) except -1 nogil


cdef class RuleSpace(Space):
    cdef readonly RuleRecorder recorder
    cdef readonly Interest interest
    cdef ItemsetSpace union_space
    cdef Antecedents antecedents
    cdef PatternFilter unions
    cdef int min_consequent_size
    cdef int max_consequent_size
    cdef bint needs_no_last_node
    cdef object memory
    cdef int* may_conclude
    cdef int* is_in_antecedent
    cdef int* root_position
    cdef IntVector frames
    cdef int last_item
    cdef bint is_comparing
    cdef bint is_antecedent_listed

    cdef bint start(self) except -1 nogil
    cdef bint is_solved(self) except -1 nogil
    cdef int record(self) except -1 nogil
    cdef bint accept(self) except -1 nogil
    cdef int backtrack(self) except -1 nogil
    cdef bint reject(self) except -1 nogil
    cdef long long count_propagations(self) noexcept nogil

    cdef bint extend_antecedent(self) except -1 nogil
    cdef bint include_in_union(self, int item) except -1 nogil
    cdef bint filter_antecedent(self) except -1 nogil
    cdef bint has_room_for_consequent(self) noexcept nogil
    cdef bint begin_consequent(self) except -1 nogil
    cdef bint extend_consequent(self) except -1 nogil
    cdef bint apply_exclusions(self) except -1 nogil
    cdef bint filter_consequent(self) except -1 nogil
    cdef bint judge(self, int support) except -1 nogil
    cdef int list_antecedent(self) except -1 nogil
    cdef int list_consequent(self) except -1 nogil
