/* Vectors of sixteen 16-bit integers. halves.pxd explains them. */
#ifndef PZXSUM_HALVES_H
#define PZXSUM_HALVES_H
#include <stddef.h>
#include <stdint.h>

#define pzx_row_at(rows, offset) ((const pzx_row *)((const char *)(rows) + (offset)))

#ifdef __AVX2__
#include <immintrin.h>
typedef union { __m256i all; int16_t lanes[16]; } pzx_row;

static inline void pzx_butterfly(pzx_row *a, pzx_row *b) {
    const __m256i sum = _mm256_add_epi16(a->all, b->all);
    b->all = _mm256_sub_epi16(a->all, b->all);
    a->all = sum;
}

static inline void pzx_copy_row(pzx_row *target, const pzx_row *source) { target->all = source->all; }

static inline void pzx_add_products(const pzx_row *rows, const pzx_row *factors, const uint16_t *row_offsets,
                                    const uint16_t *factor_offsets, size_t count, int32_t *totals) {
    __m256i real = _mm256_setzero_si256(), imaginary = real;
    for (size_t start = 0; start < count; start += 4) {
        for (size_t k = 0; k < 4; k++) {
            const __m256i row = pzx_row_at(rows, row_offsets[start + k])->all;
            const pzx_row *pair = pzx_row_at(factors, factor_offsets[start + k]);
            real = _mm256_add_epi32(real, _mm256_madd_epi16(row, pair[0].all));
            imaginary = _mm256_add_epi32(imaginary, _mm256_madd_epi16(row, pair[1].all));
        }
    }
    _mm256_storeu_si256((__m256i *)totals, real);
    _mm256_storeu_si256((__m256i *)(totals + 8), imaginary);
}
#else
#ifdef __GNUC__
typedef int16_t pzx_piece __attribute__((vector_size(16)));
#else
typedef int16_t pzx_piece;
#endif
enum { PZX_PIECES = 32 / sizeof(pzx_piece) };
typedef union { pzx_piece pieces[PZX_PIECES]; int16_t lanes[16]; } pzx_row;

static inline void pzx_butterfly(pzx_row *a, pzx_row *b) {
    for (int k = 0; k < PZX_PIECES; k++) {
        const pzx_piece sum = (pzx_piece)(a->pieces[k] + b->pieces[k]);
        b->pieces[k] = (pzx_piece)(a->pieces[k] - b->pieces[k]);
        a->pieces[k] = sum;
    }
}

static inline void pzx_copy_row(pzx_row *target, const pzx_row *source) {
    for (int k = 0; k < PZX_PIECES; k++) target->pieces[k] = source->pieces[k];
}

static inline void pzx_add_products(const pzx_row *rows, const pzx_row *factors, const uint16_t *row_offsets,
                                    const uint16_t *factor_offsets, size_t count, int32_t *totals) {
    enum { ROWS_THAT_FIT = 31 };
    for (int k = 0; k < 16; k++) totals[k] = 0;
    for (size_t start = 0; start < count; start += ROWS_THAT_FIT) {
        pzx_row real = {0}, imaginary = {0};
        for (size_t path = start; path < count && path < start + ROWS_THAT_FIT; path++) {
            const pzx_row *row = pzx_row_at(rows, row_offsets[path]), *pair = pzx_row_at(factors, factor_offsets[path]);
            for (int k = 0; k < PZX_PIECES; k++) {
                real.pieces[k] += (pzx_piece)(row->pieces[k] * pair[0].pieces[k]);
                imaginary.pieces[k] += (pzx_piece)(row->pieces[k] * pair[1].pieces[k]);
            }
        }
        for (int k = 0; k < 8; k++) {
            totals[k] += real.lanes[2 * k] + real.lanes[2 * k + 1];
            totals[8 + k] += imaginary.lanes[2 * k] + imaginary.lanes[2 * k + 1];
        }
    }
}
#endif
#endif
