# Counting the items in a node's rows, which lie scattered in its parent's row lists.
#
# A loop over each row would end at an unpredictable place, and that costs more than the row's cells. So a band of 64
# rows is first copied end to end, and every pass is one loop over its cells. A copied cell is 64 * column + row.

cdef enum:
    KEPT_CELLS = 1 << 17   # copies that stay for the node's next pass: more would not stay in the cache
    KEPT_BANDS = 1 << 10
    SCANNED_COLUMNS_PER_CELL = 6   # with more, the cells lead to the columns that they touched


cdef struct Band:
    unsigned* cells
    Py_ssize_t size


cdef int prepare_counting(Workspace* work, Table* source, int n_columns) except -1:
    cdef long long most_cells = min(KEPT_CELLS + 64 * <long long>source.longest_row, source.lists.readable_cells)
    work.found_supports = allocate_ints(&work.nodes, n_columns + 1)
    work.found_masks = allocate_words(&work.nodes, n_columns)
    work.tallies = allocate_ints(&work.nodes, n_columns + HARVESTED)
    memset(work.tallies, 0, (n_columns + HARVESTED) * sizeof(int))
    work.masks = allocate_words(&work.nodes, n_columns)
    work.band_starts = <unsigned**>allocate(&work.nodes, (KEPT_BANDS + 1) * sizeof(unsigned*))
    work.band_starts[0] = <unsigned*>allocate_ints(&work.nodes, most_cells + BLOCK_CELLS)
    return 0


cdef int* all_rows(Node node) except NULL nogil:
    """The rows of a table that has just the node's."""
    cdef int* rows = allocate_ints(&node.work.nodes, node.support + ROWS_AHEAD)
    cdef int r, n_rows = node.support
    for r in range(n_rows):
        rows[r] = r
    memset(rows + n_rows, 0, ROWS_AHEAD * sizeof(int))
    return rows


cdef inline int count_bands(Node node) noexcept nogil:
    return (node.support + 63) // 64


cdef inline int fetch_band(Node node, int number, bint keeps, Band* band) except -1 nogil:
    """Copy the node's rows from 64 * number on, unless a copy was kept. With `keeps`, keep this one if it fits."""
    cdef Workspace* work = node.work
    cdef unsigned** start = work.band_starts + min(number, work.n_kept_bands)
    cdef int n_rows = min(node.support - 64 * number, 64)
    cdef unsigned* end
    if number < work.n_kept_bands:
        end = start[1]
    else:
        end = work.kernels.copy_rows(&node.table.lists, node.rows + 64 * number, n_rows, node.n_columns, start[0])
        if keeps and number == work.n_kept_bands < KEPT_BANDS and end - work.band_starts[0] <= KEPT_CELLS:
            start[1] = end
            work.n_kept_bands += 1
    band.cells, band.size = start[0], end - start[0]
    return spend(work, 4 * (band.size + n_rows))


cdef int count_rows(Node node, Node parent, int j, int threshold) except -1 nogil:
    """Give the node an entry for each item that is in `threshold` of its rows, but for the parent's at position j."""
    cdef Workspace* work = node.work
    cdef int i, n_found = parent.n_free
    if threshold > 0:
        n_found = find_frequent(node, threshold)
    else:
        tally_cells(node)
        for i in range(n_found):
            work.found[i] = parent.entries[i].column
            work.found_supports[i] = work.tallies[work.found[i]]
        memset(work.tallies, 0, node.n_columns * sizeof(int))
        work.effort += 4 * <long long>node.n_columns
    if is_leaf(parent, j, n_found):
        return 0
    return list_found_columns(node, parent, n_found, parent.entries[j].column, threshold)


cdef Py_ssize_t tally_cells(Node node) except -1 nogil:
    """Count the node's rows in work.tallies. Returns the number of cells."""
    cdef int* tallies = node.work.tallies
    cdef Py_ssize_t i, n_cells = 0
    cdef Band band
    cdef int number
    node.work.n_kept_bands = 0
    for number in range(count_bands(node)):
        fetch_band(node, number, True, &band)
        n_cells += band.size
        for i in range(band.size):
            tallies[band.cells[i] >> 6] += 1
    return n_cells


cdef int find_frequent(Node node, int threshold) except -1 nogil:
    """List in work.found the columns that are in `threshold` of the node's rows, and in found_supports in how many."""
    cdef Workspace* work = node.work
    cdef int* tallies = work.tallies
    if node.n_columns <= SCANNED_COLUMNS_PER_CELL * tally_cells(node):
        return work.kernels.harvest(tallies, node.n_columns, threshold, work.found, work.found_supports)
    cdef Py_ssize_t i, column, n_found = 0
    cdef Band band
    cdef int number
    for number in range(count_bands(node)):
        fetch_band(node, number, False, &band)
        for i in range(band.size):
            column = band.cells[i] >> 6
            if unlikely(tallies[column] >= threshold):
                work.found[n_found], work.found_supports[n_found] = column, tallies[column]
                n_found += 1
            tallies[column] = 0
    return n_found


cdef inline bint is_leaf(Node parent, int j, int n_found) noexcept nogil:
    """Whether the child needs no entry, as work.found has no column of a free item but that at position j."""
    cdef int i, position
    for i in range(n_found):
        position = parent.table.position_of[parent.work.found[i]]
        if position < parent.n_free and position != j:
            return False
    return parent.work.absent_items != WITH_SUPPORTS


cdef int list_found_columns(Node node, Node parent, int n_found, int skipped_column, int threshold) except -1 nogil:
    """If the rows fit a word, the node gets its bit matrix at once."""
    cdef Workspace* work = node.work
    cdef bint as_masks = node.support <= 64 and threshold > 0 and node.support > 0
    cdef int i
    if as_masks:
        read_masks(node, 0, work.found, n_found, work.found_masks, 1)
        n_found = omit_subsets(node, parent, n_found)
    list_entries(node, parent, n_found, skipped_column, as_masks)
    if as_masks and (n_found <= 64 or not is_sparse(node)):
        return adopt_masks(node, n_found)
    for i in range(node.n_live):
        node.entries[i].column = work.found[node.entries[i].column]
    return 0


cdef inline int read_masks(Node node, int number, int* columns, int n, uint64_t* target, size_t step) except -1 nogil:
    """Write to target[i * step] which rows of a band have columns[i]. To mark all columns is quicker than to ask
    of each cell whether its column is wanted."""
    cdef uint64_t* masks = node.work.masks
    cdef Band band
    cdef Py_ssize_t i
    cdef unsigned cell
    fetch_band(node, number, False, &band)
    for i in range(n if number == 0 else 0):
        masks[columns[i]] = 0
    for i in range(band.size):
        cell = band.cells[i]
        masks[cell >> 6] |= <uint64_t>1 << (cell & 63)
    for i in range(n):
        target[i * step] = masks[columns[i]]
        masks[columns[i]] = 0
    return 0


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
    cdef uint64_t* masks = node.work.found_masks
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
    cdef uint64_t* masks = node.work.found_masks
    cdef int* supports = node.work.found_supports
    cdef Entry* entry
    cdef int i, position, support, n_free = 0, first_absent = n_found + 1, parent_free = parent.n_free
    cdef bint is_free
    # Free items fill the entries from the front, absent ones from the back.
    for i in range(n_found):
        position = position_of[found[i]]
        support = count_bits(masks[i]) if as_masks else supports[i]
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
    memcpy(table.bits, node.work.found_masks, n_columns * sizeof(uint64_t))
    node.table = table
    return 0
