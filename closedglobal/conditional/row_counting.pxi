# Counting the items in a node's rows, which lie scattered in its parent's row lists.
#
# A loop over each row would end at an unpredictable place, and that costs more than the row's cells. So rows are
# first copied end to end, in blocks of a fixed size, and every pass is one loop over a batch of cells.

cdef enum:
    BLOCK_CELLS = 16
    BATCH_CELLS = 1 << 15
    ROWS_AHEAD = 12
    CACHED_CELLS = 1 << 16
    SCANNED_COLUMNS_PER_CELL = 4   # with more, the cells lead to the columns that they touched


cdef struct Batch:
    int size       # of work.batch_cells and work.batch_rows
    int end_row
    bint is_ready  # whether those still hold it from the last pass


cdef inline Batch first_batch(Node node) noexcept nogil:
    cdef Batch batch
    batch.size = node.work.counted_cells
    batch.is_ready = batch.size >= 0
    batch.end_row = node.support if batch.is_ready else 0
    return batch


cdef inline bint read_batch(Node node, Batch* batch) except -1 nogil:
    """Move on to the node's next rows, if there are any. Each cell comes with its row's place in node.rows."""
    if batch.is_ready:
        batch.is_ready = False
    elif batch.end_row < node.support:
        copy_rows(node, batch)
    else:
        return False
    spend(node.work, 4 * <long long>batch.size + 16)
    return True


cdef void copy_rows(Node node, Batch* batch) noexcept nogil:
    cdef int* cells = node.table.cells
    cdef int* offsets = node.table.offsets
    cdef int* rows = node.rows
    cdef int* batch_cells = node.work.batch_cells
    cdef int* batch_rows = node.work.batch_rows
    cdef Py_ssize_t last_padded = node.table.readable_cells - BLOCK_CELLS
    cdef Py_ssize_t i, at, begin, end, size = 0, r = batch.end_row, n_rows = node.support
    cdef Py_ssize_t last_fetched = n_rows - 2 * ROWS_AHEAD if last_padded > CACHED_CELLS else 0
    while r < n_rows and size < BATCH_CELLS:
        if r < last_fetched:
            prefetch(offsets + rows[r + 2 * ROWS_AHEAD])
            prefetch(cells + offsets[rows[r + ROWS_AHEAD]])
            prefetch(cells + offsets[rows[r + ROWS_AHEAD]] + BLOCK_CELLS)
        begin, end = offsets[rows[r]], offsets[rows[r] + 1]
        at = size
        size += end - begin
        if end > last_padded:
            memcpy(batch_cells + at, cells + begin, (end - begin) * sizeof(int))
            for i in range(at, size):
                batch_rows[i] = r
        else:
            while True:
                memcpy(batch_cells + at, cells + begin, BLOCK_CELLS * sizeof(int))
                for i in range(BLOCK_CELLS):
                    batch_rows[at + i] = r
                at += BLOCK_CELLS
                begin += BLOCK_CELLS
                if begin >= end:
                    break
        r += 1
    batch.size = size
    batch.end_row = r


cdef int count_rows(Node node, Node parent, int skipped_column, int threshold) except -1 nogil:
    """Give the node an entry for each of the parent's items that is in `threshold` of its rows.

    If the rows fit a word, each column's tally is the mask of its rows. That is a bit matrix at no further cost.
    """
    cdef Workspace* work = node.work
    cdef uint64_t* tallies = work.tallies
    cdef int* cells = work.batch_cells
    cdef int* rows = work.batch_rows
    cdef bint as_masks = node.support <= 64 and threshold > 0
    cdef Py_ssize_t i, size = 0, n_cells = 0
    work.counted_cells = -1
    cdef Batch batch = first_batch(node)
    if node.depth == 0 and not as_masks:
        n_cells = tally_all_cells(node)
        batch.end_row = node.support
    while read_batch(node, &batch):
        size = batch.size
        n_cells += size
        if as_masks:
            for i in range(size):
                tallies[cells[i]] |= <uint64_t>1 << rows[i]
        else:
            for i in range(size):
                tallies[cells[i]] += 1
    work.counted_cells = size if size == n_cells and size else -1

    cdef int n_found = 0
    if threshold <= 0:
        n_found = parent.n_free
        for i in range(n_found):
            work.found[i] = parent.entries[i].column
            work.found_tallies[i] = tallies[work.found[i]]
        memset(tallies, 0, parent.n_live * sizeof(uint64_t))
        work.effort += 4 * <long long>parent.n_live
    elif parent.n_live <= SCANNED_COLUMNS_PER_CELL * n_cells:
        n_found = work.kernels.harvest(tallies, NULL, parent.n_live, threshold, as_masks, work.found, work.found_tallies)
    else:
        batch = first_batch(node)
        while read_batch(node, &batch):
            n_found += work.kernels.harvest(
                tallies, cells, batch.size, threshold, as_masks, work.found + n_found, work.found_tallies + n_found
            )
    if as_masks:
        n_found = omit_subsets(node, parent, n_found)
    list_entries(node, parent, n_found, skipped_column, as_masks)
    if as_masks and (n_found <= 64 or not is_sparse(node)):
        adopt_masks(node, n_found)
    else:
        for i in range(node.n_live):
            node.entries[i].column = work.found[node.entries[i].column]
    return 0


cdef int tally_all_cells(Node root) except -1 nogil:
    """The root's rows already lie end to end. Returns the number of cells."""
    cdef uint64_t* tallies = root.work.tallies
    cdef int* cells = root.table.cells
    cdef Py_ssize_t i, end, first = 0, n_cells = root.table.offsets[root.support]
    while first < n_cells:
        end = min(first + BATCH_CELLS, n_cells)
        for i in range(first, end):
            tallies[cells[i]] += 1
        spend(root.work, 2 * (end - first))
        first = end
    return n_cells


cdef int omit_subsets(Node node, Node parent, int n_found) except -1 nogil:
    """Where the found columns outnumber the sets of rows, drop those within an absent one. Returns how many stay.

    Each set of rows learns its greatest absent superset, which lies within no other. That is linear in the
    columns, where find_subsets would try each pair.
    """
    if not node.work.may_omit_subsets or node.support > 20 or n_found < max(1 << node.support >> 2, 16):
        return n_found
    cdef Arena scratch = node.work.scratch
    cdef Py_ssize_t i, rows, base, row = 1, kept = 0, n_sets = 1 << node.support
    cdef uint64_t* superset = allocate_words(&scratch, n_sets)   # its mask, and below that its place
    cdef uint64_t* masks = node.work.found_tallies
    cdef int* found = node.work.found
    cdef int* position_of = parent.table.position_of
    cdef int parent_free = parent.n_free
    cdef uint64_t greatest
    memset(superset, 0, n_sets * sizeof(uint64_t))
    for i in range(n_found):
        if position_of[found[i]] >= parent_free:
            superset[masks[i]] = masks[i] << 32 | i
    while row < n_sets:
        base = 0
        while base < n_sets:
            for rows in range(base, base + row):
                superset[rows] = max(superset[rows], superset[rows + row])
            base += 2 * row
        row *= 2
    for i in range(n_found):
        greatest = superset[masks[i]]
        if (greatest == 0) | (greatest == (masks[i] << 32 | <uint64_t>i)):
            found[kept], masks[kept] = found[i], masks[i]
            kept += 1
    node.work.effort += 4 * <long long>n_found + node.support * n_sets
    node.work.omissions += 1
    return kept


cdef inline int list_entries(Node node, Node parent, int n_found, int skipped_column, bint as_masks) except -1 nogil:
    """Make the entries, each with its place in work.found as its column."""
    cdef Entry* entries = allocate_entries(&node.work.nodes, n_found + 1)
    cdef Entry* inherited = parent.entries
    cdef int* position_of = parent.table.position_of
    cdef int* found = node.work.found
    cdef uint64_t* tallies = node.work.found_tallies
    cdef Entry* entry
    cdef int i, position, support, n_free = 0, first_absent = n_found + 1, parent_free = parent.n_free
    cdef bint is_free
    # Free items fill the entries from the front, absent ones from the back.
    for i in range(n_found):
        position = position_of[found[i]]
        support = count_bits(tallies[i]) if as_masks else <int>tallies[i]
        is_free = position < parent_free
        entry = entries + (n_free if is_free else first_absent - 1)
        entry.column, entry.support, entry.item, entry.verdict = i, support, inherited[position].item, UNDECIDED
        n_free += is_free & (found[i] != skipped_column)
        first_absent -= not is_free
    memmove(entries + n_free, entries + first_absent, (n_found + 1 - first_absent) * sizeof(Entry))
    node.entries = entries
    node.n_free = n_free
    node.n_live = n_free + n_found + 1 - first_absent
    node.work.effort += 8 * <long long>n_found
    return 0


cdef inline int adopt_masks(Node node, int n_columns) except -1 nogil:
    cdef Table* table = new_table(node)
    node.cover = allocate_words(&node.work.nodes, 2 + n_columns)
    table.words = 1
    table.shifts = node.cover + 1
    table.bits = node.cover + 2
    node.cover[0] = ~<uint64_t>0
    table.shifts[0] = 0
    memcpy(table.bits, node.work.found_tallies, n_columns * sizeof(uint64_t))
    node.table = table
    return 0
