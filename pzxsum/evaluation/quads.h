/* Four complex numbers at once, with AVX2 or without. quads.pxd explains them. */
#ifndef PZXSUM_QUADS_H
#define PZXSUM_QUADS_H

typedef struct { double real, imag; } pzx_complex;

#ifdef __AVX2__
#include <immintrin.h>
typedef __m256d pzx_lanes;
#define pzx_lanes_all(x) _mm256_set1_pd(x)
#define pzx_lanes_load(p) _mm256_loadu_pd(p)
#define pzx_lanes_store(p, a) _mm256_storeu_pd(p, a)
#define pzx_lanes_times(a, b) _mm256_mul_pd(a, b)
#define pzx_lanes_plus_product(c, a, b) _mm256_fmadd_pd(a, b, c)
#define pzx_lanes_minus_product(c, a, b) _mm256_fnmadd_pd(a, b, c)
#define pzx_lanes_largest(c, a) _mm256_max_pd(c, _mm256_andnot_pd(_mm256_set1_pd(-0.0), a))
#else
#include <math.h>
typedef struct { double at[4]; } pzx_lanes;
#define PZX_EACH_LANE(value) pzx_lanes r; int i; for (i = 0; i < 4; i++) r.at[i] = (value); return r
static inline pzx_lanes pzx_lanes_all(double x) { PZX_EACH_LANE(x); }
static inline pzx_lanes pzx_lanes_load(const double *p) { PZX_EACH_LANE(p[i]); }
static inline void pzx_lanes_store(double *p, pzx_lanes a) { int i; for (i = 0; i < 4; i++) p[i] = a.at[i]; }
static inline pzx_lanes pzx_lanes_times(pzx_lanes a, pzx_lanes b) { PZX_EACH_LANE(a.at[i] * b.at[i]); }
static inline pzx_lanes pzx_lanes_plus_product(pzx_lanes c, pzx_lanes a, pzx_lanes b) {
    PZX_EACH_LANE(c.at[i] + a.at[i] * b.at[i]);
}
static inline pzx_lanes pzx_lanes_minus_product(pzx_lanes c, pzx_lanes a, pzx_lanes b) {
    PZX_EACH_LANE(c.at[i] - a.at[i] * b.at[i]);
}
static inline pzx_lanes pzx_lanes_largest(pzx_lanes c, pzx_lanes a) {
    PZX_EACH_LANE(c.at[i] > fabs(a.at[i]) ? c.at[i] : fabs(a.at[i]));
}
#endif

typedef struct { pzx_lanes real, imag; } pzx_quad;

static inline pzx_quad pzx_quad_gather(const pzx_complex *from, const uint64_t *at) {
    pzx_quad q;
#ifdef __AVX2__
    __m256d even = _mm256_castpd128_pd256(_mm_loadu_pd(&from[at[0]].real));
    __m256d odd = _mm256_castpd128_pd256(_mm_loadu_pd(&from[at[1]].real));
    even = _mm256_insertf128_pd(even, _mm_loadu_pd(&from[at[2]].real), 1);
    odd = _mm256_insertf128_pd(odd, _mm_loadu_pd(&from[at[3]].real), 1);
    q.real = _mm256_unpacklo_pd(even, odd), q.imag = _mm256_unpackhi_pd(even, odd);
#else
    int i;
    for (i = 0; i < 4; i++) q.real.at[i] = from[at[i]].real, q.imag.at[i] = from[at[i]].imag;
#endif
    return q;
}

static inline void pzx_quad_scatter(pzx_complex *to, const uint64_t *at, pzx_quad q) {
#ifdef __AVX2__
    __m256d even = _mm256_unpacklo_pd(q.real, q.imag), odd = _mm256_unpackhi_pd(q.real, q.imag);
    _mm_storeu_pd(&to[at[0]].real, _mm256_castpd256_pd128(even));
    _mm_storeu_pd(&to[at[1]].real, _mm256_castpd256_pd128(odd));
    _mm_storeu_pd(&to[at[2]].real, _mm256_extractf128_pd(even, 1));
    _mm_storeu_pd(&to[at[3]].real, _mm256_extractf128_pd(odd, 1));
#else
    int i;
    for (i = 0; i < 4; i++) to[at[i]].real = q.real.at[i], to[at[i]].imag = q.imag.at[i];
#endif
}
#endif
