# Sorting entries by falling support, then by rising column.

cdef enum:
    INSERTION_SORT_LIMIT = 40


cdef inline uint64_t key_of(Entry* entry) noexcept nogil:
    return <uint64_t>~entry.support << 32 | <uint64_t>entry.column


cdef inline void insertion_sort(Entry* entries, int n) noexcept nogil:
    cdef int i, place
    cdef Entry moving
    for i in range(1, n):
        moving = entries[i]
        place = i
        while place > 0 and key_of(&entries[place - 1]) > key_of(&moving):
            entries[place] = entries[place - 1]
            place -= 1
        entries[place] = moving


cdef int radix_sort(Node node) except -1 nogil:
    """Each digit starts at the next bit in which any two keys differ."""
    cdef Arena scratch = node.work.scratch
    cdef int i, shift, total, n = node.n_free, n_digits = 64 if n < 1024 else 2048
    cdef Entry* source = node.entries
    cdef Entry* target = allocate_entries(&scratch, n)
    cdef int* places = allocate_ints(&scratch, n_digits)
    cdef uint64_t digit, differing = 0
    cdef bint has_rising_columns = True
    for i in range(1, n):
        differing |= key_of(source + i) ^ key_of(source)
        has_rising_columns &= source[i - 1].column < source[i].column
    if has_rising_columns:
        differing = differing >> 32 << 32
    while differing:
        shift = lowest_bit(differing)
        differing &= ~(<uint64_t>(n_digits - 1) << shift)
        memset(places, 0, n_digits * sizeof(int))
        for i in range(n):
            places[key_of(source + i) >> shift & (n_digits - 1)] += 1
        total = 0
        for i in range(n_digits):
            places[i], total = total, total + places[i]
        for i in range(n):
            digit = key_of(source + i) >> shift & (n_digits - 1)
            target[places[digit]] = source[i]
            places[digit] += 1
        source, target = target, source
        node.work.effort += 8 * <long long>n
    if source != node.entries:
        memcpy(node.entries, source, n * sizeof(Entry))
    return 0


cdef inline int sort_free_items(Node node) except -1 nogil:
    if node.n_free > INSERTION_SORT_LIMIT:
        return radix_sort(node)
    insertion_sort(node.entries, node.n_free)
    return 0
