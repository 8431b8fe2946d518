/* Bit counting and transposition, once for each instruction set. The set is chosen at run time. */
#ifndef CLOSEDGLOBAL_KERNELS_H
#define CLOSEDGLOBAL_KERNELS_H

#include <stddef.h>
#include <stdint.h>

typedef struct { int column, support, item, verdict; } Entry;

/* A column is `words` words long: 1, 2, 3 or a multiple of 4. A bit of word w weighs 1 << shifts[w]. */
typedef struct {
    /* Sets each entry's support to the weight of its column within the cover. */
    void (*count)(const uint64_t *cover, const uint64_t *columns, const uint64_t *shifts, int words,
                  Entry *entries, int n);
    void (*transpose)(uint64_t *square);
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

#define COUNT_PARAMETERS \
    const uint64_t *cover, const uint64_t *columns, const uint64_t *shifts, int words, Entry *entries, int n

#define COUNT_BY_WORD(POPCOUNT, WORDS)                                                              \
    for (int e = 0; e < n; e++) {                                                                   \
        const uint64_t *column = columns + (size_t)entries[e].column * (WORDS);                     \
        uint64_t total = 0;                                                                         \
        for (int w = 0; w < (WORDS); w++) total += (uint64_t)POPCOUNT(cover[w] & column[w]) << shifts[w]; \
        entries[e].support = (int)total;                                                            \
    }

/* Exchanges the off-diagonal blocks of every square of side 2 * SIDE. */
#define SWAP_BLOCKS(SIDE, MASK)                                                    \
    for (int base = 0; base < 64; base += 2 * SIDE)                                \
        for (int i = base; i < base + SIDE; i++) {                                 \
            uint64_t moved = ((square[i] >> SIDE) ^ square[i + SIDE]) & MASK;      \
            square[i] ^= moved << SIDE;                                            \
            square[i + SIDE] ^= moved;                                             \
        }

#define SWAP_LARGE_BLOCKS                  \
    SWAP_BLOCKS(32, 0x00000000ffffffffu)   \
    SWAP_BLOCKS(16, 0x0000ffff0000ffffu)   \
    SWAP_BLOCKS(8, 0x00ff00ff00ff00ffu)    \
    SWAP_BLOCKS(4, 0x0f0f0f0f0f0f0f0fu)

static void count_portable(COUNT_PARAMETERS) { COUNT_BY_WORD(count_bits, words) }

static void transpose_portable(uint64_t *square) {
    SWAP_LARGE_BLOCKS
    SWAP_BLOCKS(2, 0x3333333333333333u)
    SWAP_BLOCKS(1, 0x5555555555555555u)
}

#if defined(__GNUC__) && defined(__x86_64__)
#include <immintrin.h>

#define LOAD(address) _mm256_loadu_si256((const __m256i *)(address))

#define COUNT_BY_VECTOR(POPCOUNT)                                                                   \
    if (words == 1) { COUNT_BY_WORD(__builtin_popcountll, 1) return; }                              \
    if (words < 4) { COUNT_BY_WORD(__builtin_popcountll, words) return; }                           \
    for (int e = 0; e < n; e++) {                                                                   \
        const uint64_t *column = columns + (size_t)entries[e].column * words;                       \
        __m256i total = _mm256_setzero_si256();                                                     \
        for (int w = 0; w < words; w += 4) {                                                        \
            __m256i counts = POPCOUNT(_mm256_and_si256(LOAD(cover + w), LOAD(column + w)));         \
            total = _mm256_add_epi64(total, _mm256_sllv_epi64(counts, LOAD(shifts + w)));           \
        }                                                                                           \
        __m128i half = _mm_add_epi64(_mm256_castsi256_si128(total), _mm256_extracti128_si256(total, 1)); \
        entries[e].support = _mm_cvtsi128_si32(_mm_add_epi64(half, _mm_unpackhi_epi64(half, half))); \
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

__attribute__((target("avx2,popcnt,avx512vl,avx512vpopcntdq"))) static void count_avx512(COUNT_PARAMETERS) {
    COUNT_BY_VECTOR(_mm256_popcnt_epi64)
}

/* SWAP_BLOCKS for blocks that lie within one vector. PARTNER permutes its lanes; UPPER picks the later ones. */
#define SWAP_LANES(x, SIDE, MASK, PARTNER, UPPER)                                                     \
    do {                                                                                              \
        __m256i moved = _mm256_xor_si256(_mm256_srli_epi64(x, SIDE), _mm256_permute4x64_epi64(x, PARTNER)); \
        moved = _mm256_and_si256(moved, _mm256_set1_epi64x(MASK));                                    \
        x = _mm256_xor_si256(x, _mm256_blend_epi32(_mm256_slli_epi64(moved, SIDE),                    \
                                                   _mm256_permute4x64_epi64(moved, PARTNER), UPPER)); \
    } while (0)

__attribute__((target("avx2"))) static void transpose_avx2(uint64_t *square) {
    SWAP_LARGE_BLOCKS
    for (int i = 0; i < 64; i += 4) {
        __m256i x = LOAD(square + i);
        SWAP_LANES(x, 2, 0x3333333333333333, 0x4e, 0xf0);
        SWAP_LANES(x, 1, 0x5555555555555555, 0xb1, 0xcc);
        _mm256_storeu_si256((__m256i *)(square + i), x);
    }
}

static const Kernels KERNELS[] = {{count_portable, transpose_portable}, {count_popcnt, transpose_portable},
                                  {count_avx2, transpose_avx2}, {count_avx512, transpose_avx2}};

/* How many of KERNELS this processor can run. */
static inline int usable_kernels(void) {
    __builtin_cpu_init();
    if (!__builtin_cpu_supports("popcnt")) return 1;
    if (!__builtin_cpu_supports("avx2")) return 2;
    return __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512vpopcntdq") ? 4 : 3;
}
#else
static const Kernels KERNELS[] = {{count_portable, transpose_portable}};
static inline int usable_kernels(void) { return 1; }
#endif

#endif
