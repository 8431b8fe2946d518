# What the rules see of the data. An item is addressed by its position among a node's entries:
#
#     0 ... n_free - 1         free items, by falling support
#     n_free ... n_live - 1    absent items that may still matter
#
# Present items are listed apart. Any other item is absent. Under AS_SUPERSETS, `find_subsets` may still know it as a
# bare mask or as a postponed item.

cimport cython
from libc.stdint cimport uint64_t


cdef extern from "words.h" nogil:
    ctypedef struct Entry:
        int column
        int support
        int item
        int verdict

    ctypedef struct RowLists:
        void* cells
        int* offsets
        int readable_cells
        bint is_narrow

    ctypedef struct Kernels:
        void (*count)(const uint64_t*, const uint64_t*, const uint64_t*, int, Entry*, int) noexcept nogil
        void (*transpose)(uint64_t*) noexcept nogil
        unsigned* (*copy_rows)(const RowLists*, const int*, int, int, unsigned*) noexcept nogil
        int (*harvest)(int*, int, int, int*, int*) noexcept nogil
        void (*select_frequent)(const uint64_t*, int, const int*, int, int, uint64_t*) noexcept nogil
        int (*list_bits)(const uint64_t*, int, int*) noexcept nogil
        void (*read_down)(const uint64_t*, int, const int*, int, const int*, int, uint64_t*, int) noexcept nogil
        int (*find_within)(const uint64_t*, int, const uint64_t*, int, int, int*) noexcept nogil
        int (*keep_frequent)(const uint64_t*, int, uint64_t, int, uint64_t*) noexcept nogil

    int cell_at(const RowLists*, Py_ssize_t)
    int count_bits(uint64_t)
    int lowest_bit(uint64_t)
    void prefetch(const void*)


cdef enum Verdict:
    UNDECIDED = 0
    IMPLIED = 1    # 0 is removed, and the cover stays as it is
    REMOVED = 2    # 1 is removed by a rule, so the item's absence tells nothing new
    EXCLUDED = 4   # 1 is removed from outside: the rules have yet to react

cdef enum AbsentItems:
    FORGOTTEN      # not kept
    AS_SUPERSETS   # enough for find_subsets; their supports are upper bounds
    WITH_SUPPORTS  # exact, at the price of fewer merged rows


cdef struct Block:
    Block* next
    char* end
    long long allowance   # bytes, for the blocks that follow

cdef struct Arena:
    Block* block
    char* top

cdef struct Table:
    bint is_sparse
    int built_support
    int built_free
    # A bit matrix: one column after another.
    int words
    uint64_t* bits
    uint64_t* shifts
    # Row lists. Column c is occurrences[starts[c + 1]:starts[c]].
    RowLists lists
    int longest_row
    int usual_row       # a row is long if it has more cells than this
    int* starts
    int* occurrences
    int* first_watcher
    int* next_watcher
    int* first_twin
    int* next_twin
    int twin_shift
    uint64_t* signatures   # or NULL: see postponing.pxi
    unsigned char* run_of
    int* run_ends
    # Either sort may have its rows as bitsets too. Those and row lists need each column's position.
    int* position_of
    uint64_t* row_bits  # or NULL
    int row_words

cdef struct Workspace:
    const Kernels* kernels
    Arena nodes
    Arena scratch
    AbsentItems absent_items
    bint may_omit_subsets    # set by rules that remove all that find_subsets reports; see restrict
    int* present
    int* found               # the answer to the last query about many items
    int* found_supports
    uint64_t* found_masks
    int* tallies             # by column; zero between uses
    uint64_t* masks          # by column; anything between uses
    char* is_marked          # by column or position; zero between uses
    int* new_column          # by column or item; -1 between uses
    unsigned** band_starts   # of the newest node's copied bands, and where the next one goes
    int n_kept_bands
    long long effort         # grows roughly with the time spent
    long long next_heed      # the effort at which the caller next gets a chance to interrupt
    bint heeds_signals       # whether Ctrl-C may end a step midway, after which no node can be used
    long long bit_projections
    long long weighted_projections
    long long sparse_projections
    long long shortenings
    long long bitset_counts
    long long omissions
    long long transpositions
    long long postponements
    long long recalls

cdef struct NodeData:
    NodeData* parent
    Workspace* work
    Table* table
    Entry* entries
    uint64_t* cover   # over a bit matrix
    int* rows         # in the row lists or row bitsets that the node was counted in
    uint64_t* absent_masks     # over one word, the columns of the absent items that the node inherited
    NodeData* keeper           # the ancestor whose lists have the items that the node has postponed, or NULL
    int* keeper_rows           # there, the number of each row of the node's table
    uint64_t postponed_runs
    Arena end         # where the node's memory ends and a child's begins
    int n_free
    int n_live
    int n_masks
    int n_columns     # how many of the columns of `rows` are read
    int n_present
    int first_flagged
    int support
    int decision      # the item whose inclusion made this node
    int depth
    bint is_new       # until find_subsets has seen it

ctypedef NodeData* Node


@cython.final
cdef class ConditionalDatabase:
    cdef Workspace work
    cdef Table source
    cdef NodeData origin
    cdef Block* first_blocks[2]
    cdef object transactions
    cdef long long* supports

    cdef Node root(self, int threshold) except NULL nogil


cdef const Kernels* active_kernels() except NULL

cdef Node restrict(Node parent, int j, int threshold) except NULL nogil
cdef int settle_items(Node node, int min_support) except -1 nogil
cdef int commit_items(Node node) except -1 nogil
cdef int reopen(Node node, int n_free) except -1 nogil

cdef int find_subsets(Node node, int end) except -1 nogil
cdef int union_support(Node node, int threshold) except -1 nogil
cdef int* union_supports_with_absent(Node node) except NULL nogil
cdef int* union_supports_without_free(Node node) except NULL nogil

cdef int heed(Workspace* work) except -1 nogil


cdef inline int spend(Workspace* work, long long effort) except -1 nogil:
    """Count work done, and now and then let the caller interrupt it: see base/deadline.py."""
    work.effort += effort
    return heed(work) if work.effort > work.next_heed else 0

# Half of all nodes are leaves, and most exclusions are of the rarest item alone. Neither is worth a call.
cdef inline int settle(Node node, int min_support) except -1 nogil:
    """Apply the flags on a new node, and keep of its absent items those that reach min_support."""
    if node.n_free or node.work.absent_items == WITH_SUPPORTS:
        return settle_items(node, min_support)
    node.n_live = 0
    return 0

cdef inline int commit(Node node) except -1 nogil:
    """Move a settled node's flagged items to the front of its absent ones."""
    cdef int last = node.n_free - 1
    if node.first_flagged != last or node.entries[last].verdict == UNDECIDED:
        return commit_items(node)
    node.entries[last].verdict &= REMOVED
    node.n_free = last
    return spend(node.work, 12)

cdef inline int support_of(Node node, int j) noexcept nogil:
    return node.entries[j].support

cdef inline int item_at(Node node, int j) noexcept nogil:
    return node.entries[j].item

cdef inline bint is_removed(Node node, int j) noexcept nogil:
    return node.entries[j].verdict != UNDECIDED

cdef inline bint has_flags(Node node) noexcept nogil:
    return node.first_flagged < node.n_free

cdef inline void flag(Node node, int j, Verdict verdict) noexcept nogil:
    node.entries[j].verdict = verdict
    node.first_flagged = min(node.first_flagged, j)

cdef inline void remove_one(Node node, int j) noexcept nogil:
    flag(node, j, REMOVED)

cdef inline void exclude(Node node, int j) noexcept nogil:
    flag(node, j, EXCLUDED)

# These two take the condition so that a loop over all items has no unpredictable branch.
cdef inline void remove_one_if(Node node, int j, bint condition) noexcept nogil:
    node.entries[j].verdict |= condition * REMOVED
    node.first_flagged = 0

cdef inline void remove_zero_if(Node node, int j, bint condition) noexcept nogil:
    node.entries[j].verdict |= condition * IMPLIED
