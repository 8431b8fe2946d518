# A stable sort of entries by falling support, then by rising column where column_mask is -1.

cdef enum:
    INSERTION_SORT_LIMIT = 16


cdef inline long long rank_of(Entry* entry, int column_mask) noexcept nogil:
    return (<long long>entry.support << 32) - (entry.column & column_mask)


cdef inline void insertion_sort(Entry* entries, int n, int column_mask) noexcept nogil:
    cdef int i, place
    cdef Entry moving
    for i in range(1, n):
        moving = entries[i]
        place = i
        while place > 0 and rank_of(&entries[place - 1], column_mask) < rank_of(&moving, column_mask):
            entries[place] = entries[place - 1]
            place -= 1
        entries[place] = moving


cdef void merge_sort(Entry* entries, int n, int column_mask, Entry* spare) noexcept nogil:
    if n <= INSERTION_SORT_LIMIT:
        insertion_sort(entries, n, column_mask)
        return
    cdef int half = n // 2
    merge_sort(entries, half, column_mask, spare)
    merge_sort(entries + half, n - half, column_mask, spare)
    if rank_of(&entries[half - 1], column_mask) >= rank_of(&entries[half], column_mask):
        return
    memcpy(spare, entries, half * sizeof(Entry))
    cdef Entry* left = spare
    cdef Entry* right = entries + half
    cdef Entry* merged = entries
    cdef bint takes_right
    while left < spare + half and right < entries + n:
        takes_right = rank_of(right, column_mask) > rank_of(left, column_mask)
        merged[0] = (right if takes_right else left)[0]
        merged += 1
        right += takes_right
        left += 1 - takes_right
    memcpy(merged, left, (spare + half - left) * sizeof(Entry))


cdef inline int sort_free_items(Node node, int column_mask) except -1 nogil:
    cdef Arena scratch
    if node.n_free <= INSERTION_SORT_LIMIT:
        insertion_sort(node.entries, node.n_free, column_mask)
    else:
        scratch = node.work.scratch
        merge_sort(node.entries, node.n_free, column_mask, allocate_entries(&scratch, node.n_free // 2))
    return 0
