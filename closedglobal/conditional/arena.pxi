# A stack allocator. Copy an Arena to remember a state, and assign it back to free all that came since.

cdef enum:
    BLOCK_SIZE = 1 << 16
    ALIGNMENT = 32


cdef inline char* start_of(Block* block) noexcept nogil:
    return <char*>((<size_t>(block + 1) + ALIGNMENT - 1) & ~<size_t>(ALIGNMENT - 1))


cdef Block* new_block(size_t size, long long allowance) except NULL nogil:
    if <long long>size > allowance:
        with gil:
            raise LimitError("the patterns are too long to search in memory: set max_size, or raise min_support")
    cdef Block* block = <Block*>allocate_bytes(sizeof(Block) + ALIGNMENT + size)
    if block == NULL:
        with gil:
            raise MemoryError("no memory is left for the conditional database")
    block.next = NULL
    block.allowance = allowance - size
    block.end = start_of(block) + size
    return block


cdef void free_blocks(Block* block) noexcept nogil:
    cdef Block* following
    while block != NULL:
        following = block.next
        free(block)
        block = following


cdef Block* open_arena(Arena* arena, long long allowance) except NULL nogil:
    arena.block = new_block(BLOCK_SIZE, allowance)
    arena.top = start_of(arena.block)
    return arena.block


cdef int move_to_next_block(Arena* arena, size_t size) except -1 nogil:
    cdef Block* block = arena.block
    if block.next == NULL or <size_t>(block.next.end - start_of(block.next)) < size:
        free_blocks(block.next)
        block.next = NULL
        # Room to spare, so that slowly growing requests do not replace the block each time.
        block.next = new_block(size + size // 8 + 4 * BLOCK_SIZE, block.allowance)
    arena.block = block.next
    arena.top = start_of(arena.block)
    return 0


cdef inline void* allocate(Arena* arena, size_t size) except NULL nogil:
    size = (size + ALIGNMENT - 1) & ~<size_t>(ALIGNMENT - 1)
    if size > <size_t>(arena.block.end - arena.top):
        move_to_next_block(arena, size)
    arena.top += size
    return arena.top - size


cdef inline int* allocate_ints(Arena* arena, size_t n) except NULL nogil:
    return <int*>allocate(arena, n * sizeof(int))


cdef inline uint64_t* allocate_words(Arena* arena, size_t n) except NULL nogil:
    return <uint64_t*>allocate(arena, n * sizeof(uint64_t))


cdef inline Entry* allocate_entries(Arena* arena, size_t n) except NULL nogil:
    return <Entry*>allocate(arena, n * sizeof(Entry))
