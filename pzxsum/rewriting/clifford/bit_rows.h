/* The inner loops of bit_sum.pxd, which compilers do not vectorise well. It explains them. */
#ifndef PZXSUM_BIT_ROWS_H
#define PZXSUM_BIT_ROWS_H
#include "pzxsum/machine/words.h"

#ifdef __AVX2__
#include <immintrin.h>
#define pzx_load_words(place) _mm256_loadu_si256((const __m256i *)(place))
#define pzx_toggle_words(place, by) _mm256_storeu_si256((__m256i *)(place), _mm256_xor_si256(pzx_load_words(place), by))
#define pzx_where_negative(signs, words) _mm256_and_si256(_mm256_cmpgt_epi64(_mm256_setzero_si256(), signs), words)

static inline void pzx_toggle_strips(uint64_t *strips, uint64_t chosen, const uint64_t *by) {
    const __m256i change = pzx_load_words(by);
    for (; chosen; chosen &= chosen - 1) {
        uint64_t *strip = strips + 4 * _tzcnt_u64(chosen);
        pzx_toggle_words(strip, change);
    }
}

static inline void pzx_toggle_rows(uint64_t *rows, uint64_t left, uint64_t by_left, uint64_t right, uint64_t by_right) {
    const __m256i shifts = _mm256_set_epi64x(0, 1, 2, 3);
    const __m256i a = _mm256_set1_epi64x((int64_t)by_left), b = _mm256_set1_epi64x((int64_t)by_right);
    __m256i in_left = _mm256_sllv_epi64(_mm256_set1_epi64x((int64_t)left), shifts);
    __m256i in_right = _mm256_sllv_epi64(_mm256_set1_epi64x((int64_t)right), shifts);
    for (int row = 60; row >= 0; row -= 4) {
        pzx_toggle_words(rows + row, _mm256_xor_si256(pzx_where_negative(in_left, a), pzx_where_negative(in_right, b)));
        in_left = _mm256_slli_epi64(in_left, 4);
        in_right = _mm256_slli_epi64(in_right, 4);
    }
}
#else
static inline void pzx_toggle_strips(uint64_t *strips, uint64_t chosen, const uint64_t *by) {
    const uint64_t a = by[0], b = by[1], c = by[2], d = by[3];
    for (; chosen; chosen &= chosen - 1) {
        uint64_t *strip = strips + 4 * pzx_lowest_bit(chosen);
        strip[0] ^= a, strip[1] ^= b, strip[2] ^= c, strip[3] ^= d;
    }
}

static inline void pzx_toggle_rows(uint64_t *rows, uint64_t left, uint64_t by_left, uint64_t right, uint64_t by_right) {
    for (; left; left &= left - 1) rows[pzx_lowest_bit(left)] ^= by_left;
    for (; right; right &= right - 1) rows[pzx_lowest_bit(right)] ^= by_right;
}
#endif
#endif
