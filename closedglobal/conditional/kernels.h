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

#define HARVEST_PARAMETERS \
    uint64_t *tallies, const int *columns, int n, int threshold, int are_masks, int *found, uint64_t *found_tallies

#define HARVEST_EACH(COLUMN, SUPPORT)            \
    for (int i = 0; i < n; i++) {                \
        int column = COLUMN;                     \
        uint64_t tally = tallies[column];        \
        tallies[column] = 0;                     \
        found[n_found] = column;                 \
        found_tallies[n_found] = tally;          \
        n_found += (int)SUPPORT(tally) >= threshold; \
    }

#define HARVEST_BY_WORD(POPCOUNT)                                \
    size_t n_found = 0;                                          \
    if (columns && are_masks) HARVEST_EACH(columns[i], POPCOUNT) \
    else if (columns) HARVEST_EACH(columns[i], )                 \
    else if (are_masks) HARVEST_EACH(i, POPCOUNT)                \
    else HARVEST_EACH(i, )                                       \
    return (int)n_found;

#define SELECT_PARAMETERS const uint64_t *bits, int words, const int *rows, int n_rows, int threshold, uint64_t *selected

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

static int harvest_portable(HARVEST_PARAMETERS) { HARVEST_BY_WORD(count_bits) }

static void count_portable(COUNT_PARAMETERS) { COUNT_BY_WORD(count_bits, words) }

#define PORTABLE_KERNELS                                                                                  \
    {count_portable, transpose_portable, harvest_portable, select_portable, list_portable, read_portable, \
     find_within_portable}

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

__attribute__((target("popcnt"))) static int harvest_popcnt(HARVEST_PARAMETERS) {
    HARVEST_BY_WORD(__builtin_popcountll)
}

AVX512 static int harvest_avx512(HARVEST_PARAMETERS) {
    if (columns) return harvest_popcnt(tallies, columns, n, threshold, are_masks, found, found_tallies);
    __m256i numbers = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
    size_t n_found = 0;
    for (int i = 0; i < n; i += 8) {
        __m512i eight = _mm512_loadu_si512(tallies + i);
        __m512i supports = are_masks ? _mm512_popcnt_epi64(eight) : eight;
        __mmask8 reach = _mm512_cmpge_epi64_mask(supports, _mm512_set1_epi64(threshold));
        _mm512_storeu_si512(tallies + i, _mm512_setzero_si512());
        _mm512_storeu_si512(found_tallies + n_found, _mm512_maskz_compress_epi64(reach, eight));
        _mm256_storeu_si256((__m256i *)(found + n_found), _mm256_maskz_compress_epi32(reach, numbers));
        n_found += __builtin_popcount(reach);
        numbers = _mm256_add_epi32(numbers, _mm256_set1_epi32(8));
    }
    return (int)n_found;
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
    {count_popcnt, transpose_portable, harvest_popcnt, select_portable, list_portable, read_portable,
     find_within_portable},
    {count_avx2, transpose_avx2, harvest_popcnt, select_avx2, list_bmi, read_avx2, find_within_avx2},
    {count_avx512, transpose_avx512, harvest_avx512, select_avx512, list_bmi, read_avx512, find_within_avx2},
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
