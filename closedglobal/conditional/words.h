/* Operations on 64-bit words, and the list of the loops that kernels.h implements. */
#ifndef CLOSEDGLOBAL_WORDS_H
#define CLOSEDGLOBAL_WORDS_H

#include <stddef.h>
#include <stdint.h>

enum { BLOCK_CELLS = 16, ROWS_AHEAD = 64, HARVESTED = 32 };

typedef struct { int column, support, item, verdict; } Entry;

/* Row r is cells[offsets[r]:offsets[r + 1]]. A cell is an int or, if the lists are narrow, a uint16_t. */
typedef struct {
    void *cells;
    int *offsets;
    int readable_cells, is_narrow;
} RowLists;

static inline int cell_at(const RowLists *lists, ptrdiff_t i) {
    return lists->is_narrow ? ((const uint16_t *)lists->cells)[i] : ((const int *)lists->cells)[i];
}

/* A column is `words` words long: 1, 2, 3 or a multiple of 4. A bit of word w weighs 1 << shifts[w]. */
typedef struct {
    /* Sets each entry's support to the weight of its column within the cover. */
    void (*count)(const uint64_t *cover, const uint64_t *columns, const uint64_t *shifts, int words,
                  Entry *entries, int n);
    /* Transposes four squares of 64 by 64 bits. Word i of square s is squares[4 * i + s]. */
    void (*transpose)(uint64_t *squares);
    /* Copies up to 64 rows end to end, and returns the copy's end. Each cell below n_columns becomes 64 * column + the
       row's place. The copy needs room for BLOCK_CELLS more, and `rows` must go on with ROWS_AHEAD valid ones. */
    unsigned *(*copy_rows)(const RowLists *lists, const int *rows, int n_rows, int n_columns, unsigned *copy);
    /* Lists which of n tallies reach threshold, with their values, and zeroes all. It may go on for HARVESTED more,
       which must be zero. threshold is 1 or more. */
    int (*harvest)(int *tallies, int n, int threshold, int *found, int *supports);
    /* Sets the bits that are in at least threshold of the rows. threshold is 1 to 256, and words a multiple of 4. */
    void (*select_frequent)(const uint64_t *bits, int words, const int *rows, int n_rows, int threshold,
                            uint64_t *selected);
    /* Lists the positions of the set bits. The list needs room for 4 more. */
    int (*list_bits)(const uint64_t *bits, int words, int *positions);
    /* Writes to masks[i * step] which of up to 64 rows have columns[i]. Those ascend. words is a multiple of 4. */
    void (*read_down)(const uint64_t *bits, int words, const int *rows, int n_rows, const int *columns, int n,
                      uint64_t *masks, int step);
    /* Lists which of the n inner columns lie within some outer one. Word w of outer column k is
       outer[w * width + k], and width is a multiple of 8. */
    int (*find_within)(const uint64_t *inner, int n, const uint64_t *outer, int width, int words, int *found);
    /* Copies the masks that have `least` bits within the cover, and returns their number. Both arrays need room for 8
       more. */
    int (*keep_frequent)(const uint64_t *masks, int n, uint64_t cover, int least, uint64_t *kept);
} Kernels;

static inline int count_bits(uint64_t x) {
    x -= (x >> 1) & 0x5555555555555555u;
    x = (x & 0x3333333333333333u) + ((x >> 2) & 0x3333333333333333u);
    return (int)((((x + (x >> 4)) & 0x0f0f0f0f0f0f0f0fu) * 0x0101010101010101u) >> 56);
}

#ifdef __GNUC__
#define lowest_bit __builtin_ctzll
#define prefetch __builtin_prefetch
#else
#define lowest_bit(x) count_bits(((x) - 1) & ~(x))
#define prefetch(address) ((void)0)
#endif

#endif
