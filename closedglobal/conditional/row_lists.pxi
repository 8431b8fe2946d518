# Queries on a sparse table: each row lists its columns, and each column lists its rows in rising order.
#
# A row is [length, first watcher, column, column, ...]. Every column watches its own first row: it can lie
# within another column only if that one has the row, so find_subsets never looks at unrelated columns.
# A sparse table belongs to one node, whose cover is all its rows.

cdef enum:
    ROW_HEADER = 2
    ROWS_AHEAD = 8
    CELLS_IN_LINE = 16


cdef struct Span:
    int* begin
    int* end


cdef inline Span cells_of(Table* table, int row) noexcept nogil:
    cdef Span span
    if table.offsets != NULL:
        span.begin = table.cells + table.offsets[row]
        span.end = table.cells + table.offsets[row + 1]
    else:
        span.begin = table.cells + row + ROW_HEADER
        span.end = span.begin + table.cells[row]
    return span


cdef inline Span visit_row(Table* table, int* rows, int r, int n_rows) noexcept nogil:
    """Row r of a pass. A node's rows lie scattered in its parent's table, so a later one is fetched meanwhile."""
    cdef int* later = table.cells + rows[min(r + ROWS_AHEAD, n_rows - 1)]
    cdef int at = 0
    while at < table.fetched_cells:
        prefetch(later + at)
        at += CELLS_IN_LINE
    return cells_of(table, rows[r])


cdef inline Span rows_of(Table* table, int column) noexcept nogil:
    cdef Span span
    span.begin = table.occurrences + table.starts[column]
    span.end = table.occurrences + table.starts[column + 1]
    return span


cdef int count_rows(Node node, Node parent, int skipped_column, int floor) except -1 nogil:
    """Give the node an entry for each of the parent's items that is in `floor` of its rows, as they get there."""
    cdef Workspace* work = node.work
    cdef Table* table = parent.table
    cdef int* counts = work.counts
    cdef int* seen = work.found
    cdef int* rows = node.rows
    cdef int r, i, column, position, n_seen = 0, n_rows = node.support
    cdef long long n_cells = 0
    cdef Span row
    for r in range(n_rows):
        row = visit_row(table, rows, r, n_rows)
        n_cells += row.end - row.begin
        while row.begin != row.end:
            column = row.begin[0]
            counts[column] += 1
            if counts[column] == floor:
                seen[n_seen] = column
                n_seen += 1
            row.begin += 1
    work.effort += 4 * n_cells + 8 * <long long>n_rows
    if floor <= 0:
        n_seen = parent.n_free
        for i in range(n_seen):
            seen[i] = parent.entries[i].column

    # Free items fill the entries from the front, absent ones from the back.
    cdef Entry* entries = allocate_entries(&work.nodes, n_seen + 1)
    cdef Entry entry
    cdef int n_free = 0, first_absent = n_seen + 1
    cdef bint is_free
    for i in range(n_seen):
        column = seen[i]
        position = table.position_of[column]
        entry = parent.entries[position]
        entry.support = counts[column]
        is_free = position < parent.n_free
        entries[n_free] = entries[first_absent - 1] = entry
        n_free += is_free & (column != skipped_column)
        first_absent -= not is_free
    memmove(entries + n_free, entries + first_absent, (n_seen + 1 - first_absent) * sizeof(Entry))
    node.entries = entries
    node.n_free = n_free
    node.n_live = n_free + n_seen + 1 - first_absent
    clear_counts(node, parent, n_cells)
    return 0


cdef inline void clear_counts(Node node, Node parent, long long n_cells) noexcept nogil:
    cdef int* counts = node.work.counts
    cdef int r
    cdef Span row
    if parent.n_live < 16 * n_cells:
        memset(counts, 0, parent.n_live * sizeof(int))
        return
    for r in range(node.support):
        row = cells_of(parent.table, node.rows[r])
        while row.begin != row.end:
            counts[row.begin[0]] = 0
            row.begin += 1


cdef bint is_sublist(Span inner, Span outer) noexcept nogil:
    cdef Py_ssize_t step
    while inner.begin != inner.end:
        while outer.begin != outer.end and outer.begin[0] < inner.begin[0]:
            step = 1
            while 2 * step < outer.end - outer.begin and outer.begin[2 * step] < inner.begin[0]:
                step *= 2
            outer.begin += step
        if outer.begin == outer.end or outer.begin[0] != inner.begin[0]:
            return False
        inner.begin += 1
    return True


cdef int find_subsets_in_rows(Node node, int end) noexcept nogil:
    cdef int k, i, n_found = 0
    for k in range(node.n_free, end):
        if not is_removed(node, k) and support_of(node, k) >= support_of(node, node.n_free - 1):
            n_found = add_subsets_in_rows(node, k, n_found)
    for i in range(n_found):
        node.work.counts[node.work.found[i]] = 0
    return n_found


cdef inline int add_subsets_in_rows(Node node, int k, int n_found) noexcept nogil:
    """work.counts marks the positions already found."""
    cdef Table* table = node.table
    cdef Span rest = rows_of(table, node.entries[k].column)
    cdef int j, column
    node.work.effort += 4 * (rest.end - rest.begin)
    while rest.begin != rest.end:
        column = table.cells[rest.begin[0] + 1]
        while column >= 0:
            j = table.position_of[column]
            if j < node.n_free and support_of(node, j) <= support_of(node, k) and not node.work.counts[j]:
                if is_sublist(rows_of(table, column), rest):
                    node.work.counts[j] = 1
                    node.work.found[n_found] = j
                    n_found += 1
            column = table.next_watcher[column]
        rest.begin += 1
    return n_found


cdef int tally_rows(Node node, int j, bint only_without_last) noexcept nogil:
    """Over the rows of free item j: return how many have every free item, and add to work.found how many of
    those have each absent item, and how many lack just one given free item."""
    cdef Table* table = node.table
    cdef Span rows = rows_of(table, node.entries[j].column)
    cdef Span row
    cdef int* cell
    cdef int position, n_held, n_complete = 0, n_free = node.n_free
    cdef long long lacking
    while rows.begin != rows.end:
        row = cells_of(table, rows.begin[0])
        rows.begin += 1
        node.work.effort += 4 * (row.end - row.begin)
        if row.end - row.begin < n_free - 1:
            continue
        n_held = 0
        lacking = <long long>n_free * (n_free - 1) // 2
        cell = row.begin
        while cell != row.end:
            position = table.position_of[cell[0]]
            if position < n_free:
                n_held += 1
                lacking -= position
            cell += 1
        if n_held == n_free - 1 and (lacking == n_free - 1 or not only_without_last):
            node.work.found[lacking] += 1
        elif n_held == n_free and not only_without_last:
            n_complete += 1
            while row.begin != row.end:
                position = table.position_of[row.begin[0]]
                node.work.found[position] += position >= n_free
                row.begin += 1
    return n_complete


cdef int count_union_in_rows(Node node) noexcept nogil:
    """The support of all free items together. Leaves in work.found the same with each absent item added."""
    memset(node.work.found, 0, node.n_live * sizeof(int))
    return tally_rows(node, node.n_free - 1, False)


cdef void count_union_without_free_in_rows(Node node) noexcept nogil:
    # A row that lacks one free item has the last one or, if that is the one, the last but one.
    cdef int j, n_complete = count_union_in_rows(node)
    tally_rows(node, node.n_free - 2, True)
    for j in range(node.n_free):
        node.work.found[j] += n_complete
