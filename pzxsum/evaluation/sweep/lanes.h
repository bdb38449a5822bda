/* Four doubles at once. See blocks.pxd. */

#ifndef PZXSUM_SWEEP_LANES_H
#define PZXSUM_SWEEP_LANES_H

#ifdef __AVX2__
#include <immintrin.h>

typedef __m256d pzx_lanes;

#define pzx_lanes_of _mm256_setr_pd
#define pzx_lanes_add _mm256_add_pd
#define pzx_lanes_subtract _mm256_sub_pd
#define pzx_lanes_multiply _mm256_mul_pd
#define pzx_lanes_add_product(c, a, b) _mm256_fmadd_pd(a, b, c)
#define pzx_lanes_subtract_product(c, a, b) _mm256_fnmadd_pd(a, b, c)

static inline pzx_lanes pzx_lanes_swap(pzx_lanes a, int shift) {
    if (shift & 1) a = _mm256_permute_pd(a, 5);
    return shift & 2 ? _mm256_permute2f128_pd(a, a, 1) : a;
}

#else

typedef struct {
    double a, b, c, d;
} pzx_lanes;

static inline pzx_lanes pzx_lanes_of(double a, double b, double c, double d) {
    pzx_lanes lanes = {a, b, c, d};
    return lanes;
}

static inline pzx_lanes pzx_lanes_add(pzx_lanes x, pzx_lanes y) {
    return pzx_lanes_of(x.a + y.a, x.b + y.b, x.c + y.c, x.d + y.d);
}

static inline pzx_lanes pzx_lanes_subtract(pzx_lanes x, pzx_lanes y) {
    return pzx_lanes_of(x.a - y.a, x.b - y.b, x.c - y.c, x.d - y.d);
}

static inline pzx_lanes pzx_lanes_multiply(pzx_lanes x, pzx_lanes y) {
    return pzx_lanes_of(x.a * y.a, x.b * y.b, x.c * y.c, x.d * y.d);
}

#define pzx_lanes_add_product(c, a, b) pzx_lanes_add(c, pzx_lanes_multiply(a, b))
#define pzx_lanes_subtract_product(c, a, b) pzx_lanes_subtract(c, pzx_lanes_multiply(a, b))

static inline pzx_lanes pzx_lanes_swap(pzx_lanes x, int shift) {
    if (shift & 1) x = pzx_lanes_of(x.b, x.a, x.d, x.c);
    return shift & 2 ? pzx_lanes_of(x.c, x.d, x.a, x.b) : x;
}

#endif
#endif
