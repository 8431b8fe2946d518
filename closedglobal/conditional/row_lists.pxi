# Queries on a sparse table: each row lists its columns, and each column lists its rows in rising order.
#
# Every free column watches one of its rows, a short one. It can lie within another column only if that one has
# the row, so find_subsets never looks at unrelated columns. If the two have the same support they must be equal,
# and for that case, which is every exclusion of the rarest item, the free columns are hashed.
# A sparse table belongs to one node, whose cover is all its rows.

cdef enum:
    HASHED_ROWS = 4
    SAMPLED_ITEMS = 16


cdef struct Span:
    int* begin
    int* end


cdef inline int length_of(Table* table, int row) noexcept nogil:
    return table.lists.offsets[row + 1] - table.lists.offsets[row]


cdef inline int column_in(Table* table, int row, int i) noexcept nogil:
    """The i-th column that the row lists."""
    return cell_at(&table.lists, <Py_ssize_t>table.lists.offsets[row] + i)


cdef inline Span rows_of(Table* table, int column) noexcept nogil:
    cdef Span span
    span.begin = table.occurrences + table.starts[column + 1]
    span.end = table.occurrences + table.starts[column]
    return span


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


cdef inline int* twins_of(Table* table, Span rows) noexcept nogil:
    """The head of the chain that holds every free column with just these rows."""
    cdef Py_ssize_t i, n = rows.end - rows.begin
    cdef uint64_t mixed = n
    for i in range(HASHED_ROWS + 1):
        mixed = (mixed + rows.begin[(n - 1) * i // HASHED_ROWS]) * GOLDEN_RATIO
    return table.first_twin + (mixed >> table.twin_shift)


cdef int find_subsets_in_rows(Node node, int end) except -1 nogil:
    cdef Table* table = node.table
    cdef int k, i, n_found = 0, least = support_of(node, node.n_free - 1)
    cdef int* row
    cdef Span rows
    for k in range(node.n_free, end):
        if is_removed(node, k) or support_of(node, k) < max(least, 1):
            continue
        rows = rows_of(table, node.entries[k].column)
        if support_of(node, k) == least:
            n_found = add_subsets(node, rows, twins_of(table, rows)[0], table.next_twin, n_found)
            continue
        spend(node.work, 4 * (rows.end - rows.begin))
        row = rows.begin
        while row != rows.end:
            n_found = add_subsets(node, rows, table.first_watcher[row[0]], table.next_watcher, n_found)
            row += 1
    for i in range(n_found):
        node.work.is_marked[node.work.found[i]] = 0
    return n_found


cdef inline int add_subsets(Node node, Span outer, int column, int* following, int n_found) except -1 nogil:
    """Go along a chain of columns. work.is_marked marks the positions already found."""
    cdef int j
    while column >= 0:
        j = node.table.position_of[column]
        spend(node.work, 8)
        if j < node.n_free and support_of(node, j) <= outer.end - outer.begin and not node.work.is_marked[j]:
            node.work.effort += support_of(node, j)
            if is_sublist(rows_of(node.table, column), outer):
                node.work.is_marked[j] = 1
                node.work.found[n_found] = j
                n_found += 1
        column = following[column]
    return n_found


cdef int tally_rows(Node node, int j, bint only_without_last) except -1 nogil:
    """Over the rows of free item j: return how many have every free item, and add to work.found how many of
    those have each absent item, and how many lack just one given free item."""
    cdef Table* table = node.table
    cdef Span rows = rows_of(table, node.entries[j].column)
    cdef int i, row, length, position, n_held, n_complete = 0, n_free = node.n_free
    cdef long long lacking
    while rows.begin != rows.end:
        row, length = rows.begin[0], length_of(table, rows.begin[0])
        rows.begin += 1
        spend(node.work, 4 * length)
        if length < n_free - 1:
            continue
        n_held = 0
        lacking = <long long>n_free * (n_free - 1) // 2
        for i in range(length):
            position = table.position_of[column_in(table, row, i)]
            if position < n_free:
                n_held += 1
                lacking -= position
        if n_held == n_free - 1 and (lacking == n_free - 1 or not only_without_last):
            node.work.found[lacking] += 1
        elif n_held == n_free and not only_without_last:
            n_complete += 1
            for i in range(length):
                position = table.position_of[column_in(table, row, i)]
                node.work.found[position] += position >= n_free
    return n_complete


cdef bint has_sampled_items(Node node, int* row) noexcept nogil:
    cdef Span this_row
    cdef long long i
    this_row.begin, this_row.end = row, row + 1
    for i in range(SAMPLED_ITEMS):
        if not is_sublist(this_row, rows_of(node.table, node.entries[node.n_free * i // SAMPLED_ITEMS].column)):
            return False
    return True


cdef int count_rows_long_enough(Node node) noexcept nogil:
    """A bound on the union's support that reads no cell. A very long row must also pass a spot check."""
    cdef Span rows = rows_of(node.table, node.entries[node.n_free - 1].column)
    cdef int length, count = 0
    if node.n_free > node.table.longest_row:
        return 0
    node.work.effort += 2 * (rows.end - rows.begin)
    while rows.begin != rows.end:
        length = length_of(node.table, rows.begin[0])
        if length > max(node.table.usual_row, node.n_free - 1):
            count += has_sampled_items(node, rows.begin)
        else:
            count += length >= node.n_free
        rows.begin += 1
    return count


cdef int count_union_in_rows(Node node) except -1 nogil:
    """The support of all free items together. Leaves in work.found the same with each absent item added."""
    memset(node.work.found, 0, node.n_live * sizeof(int))
    return tally_rows(node, node.n_free - 1, False)


cdef int count_union_without_free_in_rows(Node node) except -1 nogil:
    # A row that lacks one free item has the last one or, if that is the one, the last but one.
    cdef int j, n_complete = count_union_in_rows(node)
    tally_rows(node, node.n_free - 2, True)
    for j in range(node.n_free):
        node.work.found[j] += n_complete
    return 0
