# Sorting entries by falling support, then by rising column.

cdef enum:
    INSERTION_SORT_LIMIT = 16


cdef inline long long rank_of(Entry* entry) noexcept nogil:
    return (<long long>entry.support << 32) - entry.column


cdef inline void insertion_sort(Entry* entries, int n) noexcept nogil:
    cdef int i, place
    cdef Entry moving
    for i in range(1, n):
        moving = entries[i]
        place = i
        while place > 0 and rank_of(&entries[place - 1]) < rank_of(&moving):
            entries[place] = entries[place - 1]
            place -= 1
        entries[place] = moving


cdef int merge_sort(Workspace* work, Entry* entries, int n, Entry* spare) except -1 nogil:
    if n <= INSERTION_SORT_LIMIT:
        insertion_sort(entries, n)
        return 0
    cdef int half = n // 2
    merge_sort(work, entries, half, spare)
    merge_sort(work, entries + half, n - half, spare)
    if rank_of(&entries[half - 1]) >= rank_of(&entries[half]):
        return 0
    spend(work, 4 * <long long>n)
    memcpy(spare, entries, half * sizeof(Entry))
    cdef Entry* left = spare
    cdef Entry* right = entries + half
    cdef Entry* merged = entries
    cdef bint takes_right
    while left < spare + half and right < entries + n:
        takes_right = rank_of(right) > rank_of(left)
        merged[0] = (right if takes_right else left)[0]
        merged += 1
        right += takes_right
        left += 1 - takes_right
    memcpy(merged, left, (spare + half - left) * sizeof(Entry))
    return 0


cdef inline int sort_free_items(Node node) except -1 nogil:
    cdef Arena scratch
    if node.n_free <= INSERTION_SORT_LIMIT:
        insertion_sort(node.entries, node.n_free)
    else:
        scratch = node.work.scratch
        merge_sort(node.work, node.entries, node.n_free, allocate_entries(&scratch, node.n_free // 2))
    return 0
