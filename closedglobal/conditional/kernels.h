/* The innermost loops, once for each instruction set. The set is chosen at run time. */
#ifndef CLOSEDGLOBAL_KERNELS_H
#define CLOSEDGLOBAL_KERNELS_H

#include <string.h>

#include "words.h"

#ifdef __GNUC__
typedef uint64_t Lanes __attribute__((vector_size(32), aligned(8), may_alias));
#else
typedef uint64_t Lanes;
#endif

#define COUNT_PARAMETERS \
    const uint64_t *cover, const uint64_t *columns, const uint64_t *shifts, int words, Entry *entries, int n

#define COUNT_BY_WORD(POPCOUNT, WORDS)                                                                    \
    for (int e = 0; e < n; e++) {                                                                         \
        const uint64_t *column = columns + (size_t)entries[e].column * (WORDS);                           \
        uint64_t total = 0;                                                                               \
        for (int w = 0; w < (WORDS); w++) total += (uint64_t)POPCOUNT(cover[w] & column[w]) << shifts[w]; \
        entries[e].support = (int)total;                                                                  \
    }

/* Exchanges the bits of word a that MASK leaves out with the bits of word b that it has. */
#define SWAP_BLOCKS(a, b, SIDE, MASK)                 \
    {                                                 \
        Lanes moved = ((x[a] >> SIDE) ^ x[b]) & MASK; \
        x[a] ^= moved << SIDE;                        \
        x[b] ^= moved;                                \
    }

/* Three of the six rounds of a transposition, on eight words that are STEP apart and so stay in registers. */
#define THREE_ROUNDS(first, STEP, WIDE, MIDDLE, NARROW)                                         \
    {                                                                                           \
        Lanes x[8];                                                                             \
        for (int i = 0; i < 8; i++) x[i] = *(Lanes *)((first) + 4 * STEP * i);                  \
        for (int i = 0; i < 4; i++) SWAP_BLOCKS(i, i + 4, 4 * STEP, WIDE)                       \
        for (int i = 0; i < 4; i++) SWAP_BLOCKS(i + (i & 2), i + (i & 2) + 2, 2 * STEP, MIDDLE) \
        for (int i = 0; i < 8; i += 2) SWAP_BLOCKS(i, i + 1, STEP, NARROW)                      \
        for (int i = 0; i < 8; i++) *(Lanes *)((first) + 4 * STEP * i) = x[i];                  \
    }

#define TRANSPOSE                                                                                               \
    for (int s = 0; s < 4; s += sizeof(Lanes) / 8) {                                                            \
        for (int k = 0; k < 8; k++)                                                                             \
            THREE_ROUNDS(squares + s + 4 * k, 8, 0x00000000ffffffffu, 0x0000ffff0000ffffu, 0x00ff00ff00ff00ffu) \
        for (int k = 0; k < 64; k += 8)                                                                         \
            THREE_ROUNDS(squares + s + 4 * k, 1, 0x0f0f0f0f0f0f0f0fu, 0x3333333333333333u, 0x5555555555555555u) \
    }

#define COPY_PARAMETERS const RowLists *lists, const int *rows, int n_rows, int n_columns, unsigned *copy
#define BLOCK_PARAMETERS const char *cells, int is_narrow, ptrdiff_t n, int n_columns, unsigned place, unsigned *copy

static inline unsigned *copy_each(BLOCK_PARAMETERS) {
    for (ptrdiff_t i = 0; i < n; i++) {
        const int column = is_narrow ? ((const uint16_t *)cells)[i] : ((const int *)cells)[i];
        *copy = (unsigned)column << 6 | place;
        copy += column < n_columns;
    }
    return copy;
}

/* COPY_BLOCK takes up to BLOCK_CELLS cells without a branch, so that the end of a short row is easy to predict. */
#define COPY_ROWS_OF(COPY_BLOCK, SIZE)                                                                      \
    for (ptrdiff_t r = 0; r < n_rows; r++) {                                                                \
        const int *now = offsets + rows[r], *later = offsets + rows[r + ROWS_AHEAD / 2];                    \
        ptrdiff_t at = now[0], end = now[1];                                                                \
        prefetch(offsets + rows[r + ROWS_AHEAD]);                                                           \
        prefetch(cells + (ptrdiff_t)later[0] * SIZE);                                                       \
        prefetch(cells + ((ptrdiff_t)later[0] + BLOCK_CELLS) * SIZE - 1);                                   \
        prefetch(cells + (ptrdiff_t)later[1] * SIZE);                                                       \
        if (end > last_block) copy = copy_each(cells + at * SIZE, SIZE == 2, end - at, n_columns, r, copy); \
        else do {                                                                                           \
            const ptrdiff_t n = end - at < BLOCK_CELLS ? end - at : BLOCK_CELLS;                            \
            copy = COPY_BLOCK(cells + at * SIZE, SIZE == 2, n, n_columns, r, copy);                         \
        } while ((at += BLOCK_CELLS) < end);                                                                \
    }

#define COPY_ROWS(COPY_BLOCK)                                                          \
    const char *cells = (const char *)lists->cells;                                    \
    const int *offsets = lists->offsets;                                               \
    const ptrdiff_t last_block = lists->readable_cells - BLOCK_CELLS;                  \
    if (lists->is_narrow) COPY_ROWS_OF(COPY_BLOCK, 2) else COPY_ROWS_OF(COPY_BLOCK, 4) \
    return copy;

static unsigned *copy_portable(COPY_PARAMETERS) { COPY_ROWS(copy_each) }

#define HARVEST_PARAMETERS int *tallies, int n, int threshold, int *found, int *supports

/* REACHING gives the mask of those among HARVESTED tallies that reach the threshold. */
#define HARVEST(REACHING)                                                                       \
    size_t n_found = 0;                                                                         \
    for (int first = 0; first < n; first += HARVESTED, tallies += HARVESTED) {                  \
        for (uint32_t reach = REACHING(tallies, threshold); reach; reach &= reach - 1) {        \
            found[n_found] = first + lowest_bit(reach);                                         \
            supports[n_found++] = tallies[lowest_bit(reach)];                                   \
        }                                                                                       \
        for (int i = 0; i < HARVESTED; i += 8) memset(tallies + i, 0, 8 * sizeof(int));         \
    }                                                                                           \
    return (int)n_found;

static inline uint32_t reaching_portable(const int *tallies, int threshold) {
    uint32_t reach = 0, any = 0;
    for (int i = 0; i < HARVESTED; i++) any |= tallies[i] >= threshold;
    for (int i = 0; any && i < HARVESTED; i++) reach |= (uint32_t)(tallies[i] >= threshold) << i;
    return reach;
}

static int harvest_portable(HARVEST_PARAMETERS) { HARVEST(reaching_portable) }

#define KEEP_PARAMETERS const uint64_t *masks, int n, uint64_t cover, int least, uint64_t *kept

#define KEEP_FREQUENT(POPCOUNT)                        \
    size_t n_kept = 0;                                 \
    for (int i = 0; i < n; i++) {                      \
        const uint64_t mask = masks[i];                \
        kept[n_kept] = mask;                           \
        n_kept += POPCOUNT(mask & cover) >= least;     \
    }                                                  \
    return (int)n_kept;

#define SELECT_PARAMETERS \
    const uint64_t *bits, int words, const int *rows, int n_rows, int threshold, uint64_t *selected

#define ROW(r) (*(const Lanes *)(bits + (size_t)rows[r] * words + w))

/* Starts to bring four rows into the cache. */
static inline void fetch_rows(const uint64_t *bits, int words, const int *rows) {
    for (int w = 0; w < words; w += 8)
        for (int r = 0; r < 4; r++) prefetch(bits + (size_t)rows[r] * words + w);
}

/* Adds a and b to a digit, and gives the carry. */
#define ADD_TWO(carry, digit, a, b)          \
    {                                        \
        Lanes odd = (a) ^ (b);               \
        carry = ((a) & (b)) | (odd & digit); \
        digit ^= odd;                        \
    }

#define CARRY_FOURS                       \
    for (int d = 2; d < DIGITS; d++) {    \
        Lanes higher = digits[d] & fours; \
        digits[d] ^= fours;               \
        fours = higher;                   \
    }                                     \
    overflow |= fours;

/* Every column has a binary counter, with each digit in a word of its own. It starts threshold short of overflowing. */
#define SELECT_WITH(N_DIGITS)                                                                \
    for (int w = 0; w < words; w += sizeof(Lanes) / 8) {                                     \
        enum { DIGITS = N_DIGITS };                                                          \
        const Lanes none = {0};                                                              \
        Lanes digits[DIGITS], overflow = none, twos, more_twos, fours;                       \
        int r = 0;                                                                           \
        for (int d = 0; d < DIGITS; d++) digits[d] = none - (uint64_t)(-threshold >> d & 1); \
        for (; r + 4 <= n_rows; r += 4) {                                                    \
            if (!w && r + 20 <= n_rows) fetch_rows(bits, words, rows + r + 16);              \
            ADD_TWO(twos, digits[0], ROW(r), ROW(r + 1))                                     \
            ADD_TWO(more_twos, digits[0], ROW(r + 2), ROW(r + 3))                            \
            ADD_TWO(fours, digits[1], twos, more_twos)                                       \
            CARRY_FOURS                                                                      \
        }                                                                                    \
        for (; r < n_rows; r++) {                                                            \
            ADD_TWO(twos, digits[0], ROW(r), none)                                           \
            ADD_TWO(fours, digits[1], twos, none)                                            \
            CARRY_FOURS                                                                      \
        }                                                                                    \
        *(Lanes *)(selected + w) = overflow;                                                 \
    }

#define SELECT_FREQUENT \
    if (threshold <= 4) SELECT_WITH(2) else if (threshold <= 16) SELECT_WITH(4) else SELECT_WITH(8)

#define LIST_PARAMETERS const uint64_t *bits, int words, int *positions

/* Four at a time, whether there are as many or not, so that the loop's end is easy to predict. */
#define LIST_BITS(POPCOUNT, LOWEST)                                                             \
    size_t n = 0;                                                                               \
    for (int w = 0; w < words; w++) {                                                           \
        uint64_t word = bits[w];                                                                \
        int *next = positions + n;                                                              \
        n += POPCOUNT(word);                                                                    \
        do {                                                                                    \
            for (int i = 0; i < 4; i++, word &= word - 1) *next++ = 64 * w + (int)LOWEST(word); \
        } while (word);                                                                         \
    }                                                                                           \
    return (int)n;

#define LOWEST_OR_LAST(word) lowest_bit(word | (uint64_t)1 << 63)

static int list_portable(LIST_PARAMETERS) { LIST_BITS(count_bits, LOWEST_OR_LAST) }

static void select_portable(SELECT_PARAMETERS) { SELECT_FREQUENT }

static void transpose_portable(uint64_t *squares) { TRANSPOSE }

#define READ_PARAMETERS \
    const uint64_t *bits, int words, const int *rows, int n_rows, const int *columns, int n, uint64_t *masks, int step
#define READ_ARGUMENTS bits, words, rows, n_rows, columns, n, masks, step

/* Reading this many bits one by one costs as much as transposing four squares. */
enum { BITS_PER_TRANSPOSITION = 256 };

/* Four rows at a time, so that the loops' ends are easy to predict. The last row stands in for any that are missing. */
static inline void read_bit_by_bit(READ_PARAMETERS) {
    for (int first = 0; first < n_rows; first += 4) {
        const uint64_t *row[4], is_real = n_rows - first < 4 ? (1u << (n_rows - first)) - 1 : 15;
        for (int r = 0; r < 4; r++) row[r] = bits + (size_t)rows[first + r < n_rows ? first + r : n_rows - 1] * words;
        for (ptrdiff_t i = 0; i < n; i++) {
            uint64_t four = 0;
            for (int r = 0; r < 4; r++) four |= (row[r][columns[i] >> 6] >> (columns[i] & 63) & 1) << r;
            masks[i * step] = (first ? masks[i * step] : 0) | (four & is_real) << first;
        }
    }
}

/* If enough bits are wanted, each run of 256 columns that has a wanted one is transposed. */
static inline void read_by_runs(READ_PARAMETERS, void (*transpose)(uint64_t *)) {
    uint64_t squares[4 * 64];
    if ((size_t)n * n_rows <= (size_t)BITS_PER_TRANSPOSITION * (words / 4)) {
        read_bit_by_bit(READ_ARGUMENTS);
        return;
    }
    for (ptrdiff_t i = 0; i < n;) {
        const int run = columns[i] >> 8;
        for (int r = 0; r < n_rows; r++) memcpy(squares + 4 * r, bits + (size_t)rows[r] * words + 4 * run, 32);
        memset(squares + 4 * n_rows, 0, 32 * (64 - n_rows));
        transpose(squares);
        for (; i < n && columns[i] >> 8 == run; i++)
            masks[i * step] = squares[4 * (columns[i] & 63) + (columns[i] >> 6 & 3)];
    }
}

static void read_portable(READ_PARAMETERS) { read_by_runs(READ_ARGUMENTS, transpose_portable); }

#define WITHIN_PARAMETERS const uint64_t *inner, int n, const uint64_t *outer, int width, int words, int *found

/* ANY_OF_8 tests one inner column against eight outer ones. Stopping at the first hit pays only on long lists. */
#define FIND_WITHIN(ANY_OF_8, WORDS)                                                 \
    {                                                                                \
        int n_found = 0;                                                             \
        for (int j = 0; j < n; j++) {                                                \
            int is_within = 0;                                                       \
            for (int k = 0; k < width && !(k % 64 == 0 && is_within); k += 8)        \
                is_within |= ANY_OF_8(inner + j * (WORDS), outer + k, width, WORDS); \
            found[n_found] = j;                                                      \
            n_found += is_within != 0;                                               \
        }                                                                            \
        return n_found;                                                              \
    }

#define FIND_WITHIN_BY_LENGTH(ANY_OF_8)      \
    if (words == 1) FIND_WITHIN(ANY_OF_8, 1) \
    if (words == 2) FIND_WITHIN(ANY_OF_8, 2) \
    FIND_WITHIN(ANY_OF_8, words)

static inline int any_of_8_portable(const uint64_t *inner, const uint64_t *outer, size_t width, int words) {
    int any = 0;
    for (int k = 0; k < 8; k++) {
        uint64_t outside = 0;
        for (int w = 0; w < words; w++) outside |= inner[w] & ~outer[w * width + k];
        any |= !outside;
    }
    return any;
}

static int find_within_portable(WITHIN_PARAMETERS) { FIND_WITHIN_BY_LENGTH(any_of_8_portable) }

static int keep_portable(KEEP_PARAMETERS) { KEEP_FREQUENT(count_bits) }

static void count_portable(COUNT_PARAMETERS) { COUNT_BY_WORD(count_bits, words) }

#define PORTABLE_KERNELS                                                                                  \
    {count_portable, transpose_portable, copy_portable, harvest_portable, select_portable, list_portable, \
     read_portable, find_within_portable, keep_portable}

#if defined(__GNUC__) && defined(__x86_64__)
#include <immintrin.h>

#define AVX512 __attribute__((target("avx2,popcnt,avx512vl,avx512vpopcntdq")))
#define LOAD(address) _mm256_loadu_si256((const __m256i *)(address))

#define COUNT_BY_VECTOR(POPCOUNT)                                                                        \
    if (words == 1) { COUNT_BY_WORD(__builtin_popcountll, 1) return; }                                   \
    if (words < 4) { COUNT_BY_WORD(__builtin_popcountll, words) return; }                                \
    for (int e = 0; e < n; e++) {                                                                        \
        const uint64_t *column = columns + (size_t)entries[e].column * words;                            \
        __m256i total = _mm256_setzero_si256();                                                          \
        for (int w = 0; w < words; w += 4) {                                                             \
            __m256i counts = POPCOUNT(_mm256_and_si256(LOAD(cover + w), LOAD(column + w)));              \
            total = _mm256_add_epi64(total, _mm256_sllv_epi64(counts, LOAD(shifts + w)));                \
        }                                                                                                \
        __m128i half = _mm_add_epi64(_mm256_castsi256_si128(total), _mm256_extracti128_si256(total, 1)); \
        entries[e].support = _mm_cvtsi128_si32(_mm_add_epi64(half, _mm_unpackhi_epi64(half, half)));     \
    }

__attribute__((target("popcnt"))) static void count_popcnt(COUNT_PARAMETERS) {
    COUNT_BY_WORD(__builtin_popcountll, words)
}

__attribute__((target("avx2"))) static inline __m256i count_by_nibble(__m256i x) {
    const __m256i table = _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
    const __m256i nibble = _mm256_set1_epi8(15);
    __m256i low = _mm256_shuffle_epi8(table, _mm256_and_si256(x, nibble));
    __m256i high = _mm256_shuffle_epi8(table, _mm256_and_si256(_mm256_srli_epi16(x, 4), nibble));
    return _mm256_sad_epu8(_mm256_add_epi8(low, high), _mm256_setzero_si256());
}

__attribute__((target("avx2,popcnt"))) static void count_avx2(COUNT_PARAMETERS) {
    COUNT_BY_VECTOR(count_by_nibble)
}

AVX512 static void count_avx512(COUNT_PARAMETERS) {
    COUNT_BY_VECTOR(_mm256_popcnt_epi64)
}

/* By the mask of the lanes to keep, their numbers: four bits each, the first lowest. */
#define LANES_1(rest, lane) (rest), (rest) << 4 | (lane)
#define LANES_2(rest, lane) LANES_1(rest, lane - 1), LANES_1((rest) << 4 | (lane), lane - 1)
#define LANES_4(rest, lane)                                                  \
    LANES_2(rest, lane - 2), LANES_2((rest) << 4 | (lane - 1), lane - 2),    \
    LANES_2((rest) << 4 | (lane), lane - 2), LANES_2(((rest) << 4 | (lane)) << 4 | (lane - 1), lane - 2)
#define LANES_6(rest, lane)                                                  \
    LANES_4(rest, lane - 2), LANES_4((rest) << 4 | (lane - 1), lane - 2),    \
    LANES_4((rest) << 4 | (lane), lane - 2), LANES_4(((rest) << 4 | (lane)) << 4 | (lane - 1), lane - 2)
static const uint32_t KEPT_LANES[256] = {LANES_6(0u, 5), LANES_6(6u, 5), LANES_6(7u, 5), LANES_6(0x76u, 5)};

__attribute__((target("avx2"))) static inline unsigned mask_of(__m256i lanes) {
    return _mm256_movemask_ps(_mm256_castsi256_ps(lanes));
}

__attribute__((target("avx2,popcnt"))) static inline unsigned *copy_block_avx2(BLOCK_PARAMETERS) {
    for (int i = 0; i < BLOCK_CELLS; i += 8) {
        const __m256i eight =
            is_narrow ? _mm256_cvtepu16_epi32(_mm_loadu_si128((const __m128i *)(cells + 2 * i))) : LOAD(cells + 4 * i);
        const __m256i nibbles = _mm256_setr_epi32(0, 4, 8, 12, 16, 20, 24, 28);
        const unsigned kept = mask_of(_mm256_cmpgt_epi32(_mm256_set1_epi32(n_columns), eight)) & ((1 << n) - 1) >> i;
        const __m256i lanes = _mm256_srlv_epi32(_mm256_set1_epi32(KEPT_LANES[kept]), nibbles);
        const __m256i packed = _mm256_slli_epi32(_mm256_permutevar8x32_epi32(eight, lanes), 6);
        _mm256_storeu_si256((__m256i *)copy, _mm256_or_si256(packed, _mm256_set1_epi32(place)));
        copy += __builtin_popcount(kept);
    }
    return copy;
}

AVX512 static inline unsigned *copy_block_avx512(BLOCK_PARAMETERS) {
    const __m512i block = is_narrow ? _mm512_cvtepu16_epi32(LOAD(cells)) : _mm512_loadu_si512(cells);
    const __mmask16 kept = _mm512_mask_cmplt_epi32_mask((1 << n) - 1, block, _mm512_set1_epi32(n_columns));
    const __m512i packed = _mm512_slli_epi32(_mm512_maskz_compress_epi32(kept, block), 6);
    _mm512_storeu_si512(copy, _mm512_or_si512(packed, _mm512_set1_epi32(place)));
    return copy + __builtin_popcount(kept);
}

__attribute__((target("avx2,popcnt"))) static unsigned *copy_avx2(COPY_PARAMETERS) { COPY_ROWS(copy_block_avx2) }

AVX512 static unsigned *copy_avx512(COPY_PARAMETERS) { COPY_ROWS(copy_block_avx512) }

__attribute__((target("avx2"))) static inline uint32_t reaching_avx2(const int *tallies, int threshold) {
    uint32_t reach = 0;
    for (int i = 0; i < HARVESTED; i += 8)
        reach |= mask_of(_mm256_cmpgt_epi32(LOAD(tallies + i), _mm256_set1_epi32(threshold - 1))) << i;
    return reach;
}

__attribute__((target("avx2"))) static int harvest_avx2(HARVEST_PARAMETERS) { HARVEST(reaching_avx2) }

__attribute__((target("popcnt"))) static int keep_popcnt(KEEP_PARAMETERS) { KEEP_FREQUENT(__builtin_popcountll) }

AVX512 static int keep_avx512(KEEP_PARAMETERS) {
    size_t n_kept = 0;
    for (int i = 0; i < n; i += 8) {
        const __m512i eight = _mm512_loadu_si512(masks + i);
        const __m512i counts = _mm512_popcnt_epi64(_mm512_and_si512(eight, _mm512_set1_epi64(cover)));
        const __mmask8 are_real = n - i < 8 ? (1 << (n - i)) - 1 : 255;
        const __mmask8 reach = _mm512_mask_cmpge_epi64_mask(are_real, counts, _mm512_set1_epi64(least));
        _mm512_storeu_si512(kept + n_kept, _mm512_maskz_compress_epi64(reach, eight));
        n_kept += __builtin_popcount(reach);
    }
    return (int)n_kept;
}

__attribute__((target("avx2")))
static inline int any_of_8_avx2(const uint64_t *inner, const uint64_t *outer, size_t width, int words) {
    __m256i zero = _mm256_setzero_si256(), low = zero, high = zero;
    for (int w = 0; w < words; w++) {
        __m256i word = _mm256_set1_epi64x(inner[w]);
        low = _mm256_or_si256(low, _mm256_andnot_si256(LOAD(outer + w * width), word));
        high = _mm256_or_si256(high, _mm256_andnot_si256(LOAD(outer + w * width + 4), word));
    }
    return _mm256_movemask_epi8(_mm256_or_si256(_mm256_cmpeq_epi64(low, zero), _mm256_cmpeq_epi64(high, zero)));
}

__attribute__((target("avx2"))) static int find_within_avx2(WITHIN_PARAMETERS) {
    FIND_WITHIN_BY_LENGTH(any_of_8_avx2)
}

AVX512 static inline int any_of_8_avx512(const uint64_t *inner, const uint64_t *outer, size_t width, int words) {
    __m512i outside = _mm512_setzero_si512();
    for (int w = 0; w < words; w++) outside |= _mm512_set1_epi64(inner[w]) & ~_mm512_loadu_si512(outer + w * width);
    return _mm512_testn_epi64_mask(outside, outside);
}

AVX512 static int find_within_avx512(WITHIN_PARAMETERS) { FIND_WITHIN_BY_LENGTH(any_of_8_avx512) }

__attribute__((target("avx2"))) static void select_avx2(SELECT_PARAMETERS) { SELECT_FREQUENT }

__attribute__((target("popcnt,bmi"))) static int list_bmi(LIST_PARAMETERS) {
    LIST_BITS(__builtin_popcountll, _tzcnt_u64)
}

AVX512 static void select_avx512(SELECT_PARAMETERS) { SELECT_FREQUENT }

__attribute__((target("avx2"))) static void transpose_avx2(uint64_t *squares) { TRANSPOSE }

AVX512 static void transpose_avx512(uint64_t *squares) { TRANSPOSE }

enum { BAND_WORDS = 64, BAND_ROWS = 32 };

/* For few rows and many columns. The rows' words are first put side by side, so that a vector reads four rows' bits. */
__attribute__((target("avx2"))) static void read_through_band(READ_PARAMETERS) {
    uint64_t band[BAND_WORDS * BAND_ROWS];
    const int height = (n_rows + 3) & ~3;
    for (ptrdiff_t i = 0, first = 0; i < n; first += BAND_WORDS) {
        const int width = words - first < BAND_WORDS ? (int)(words - first) : BAND_WORDS;
        for (int w = 0; w < width; w++) memset(band + (w + 1) * height - 4, 0, 32);
        for (int r = 0; r < n_rows; r++)
            for (int w = 0; w < width; w++) band[w * height + r] = bits[(size_t)rows[r] * words + first + w];
        for (; i < n && columns[i] >> 6 < first + width; i++) {
            const uint64_t *word = band + ((columns[i] >> 6) - first) * height;
            const __m256i to_sign = _mm256_set1_epi64x(~columns[i] & 63);
            uint64_t mask = 0;
            for (int r = height - 4; r >= 0; r -= 4)
                mask = mask << 4 | _mm256_movemask_pd(_mm256_castsi256_pd(_mm256_sllv_epi64(LOAD(word + r), to_sign)));
            masks[i * step] = mask;
        }
    }
}

#define READ_WITH(transpose)                                                                   \
    if (n_rows <= BAND_ROWS && words > 16 && n > words / 2) read_through_band(READ_ARGUMENTS); \
    else read_by_runs(READ_ARGUMENTS, transpose);

__attribute__((target("avx2"), flatten)) static void read_avx2(READ_PARAMETERS) { READ_WITH(transpose_avx2) }

AVX512 __attribute__((flatten)) static void read_avx512(READ_PARAMETERS) { READ_WITH(transpose_avx512) }

static const Kernels KERNELS[] = {
    PORTABLE_KERNELS,
    {count_popcnt, transpose_portable, copy_portable, harvest_portable, select_portable, list_portable, read_portable,
     find_within_portable, keep_popcnt},
    {count_avx2, transpose_avx2, copy_avx2, harvest_avx2, select_avx2, list_bmi, read_avx2, find_within_avx2,
     keep_popcnt},
    {count_avx512, transpose_avx512, copy_avx512, harvest_avx2, select_avx512, list_bmi, read_avx512,
     find_within_avx512, keep_avx512},
};

/* How many of KERNELS this processor can run. */
static inline int usable_kernels(void) {
    __builtin_cpu_init();
    if (!__builtin_cpu_supports("popcnt")) return 1;
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi")) return 2;
    return __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512vpopcntdq") ? 4 : 3;
}
#else
static const Kernels KERNELS[] = {PORTABLE_KERNELS};
static inline int usable_kernels(void) { return 1; }
#endif

#endif
