/* What a sweep needs beyond quads.h. See lanes.pxd. */
#ifndef PZXSUM_SWEEP_LANES_H
#define PZXSUM_SWEEP_LANES_H

#include "pzxsum/evaluation/quads.h"

#ifdef __AVX2__
#define pzx_sweep_lanes_of(a, b, c, d) _mm256_setr_pd(a, b, c, d)
#define pzx_sweep_prefetch(address) _mm_prefetch((const char *)(address), _MM_HINT_T1)
#define pzx_sweep_add(a, b) _mm256_add_pd(a, b)
#define pzx_sweep_subtract(a, b) _mm256_sub_pd(a, b)
static inline pzx_lanes pzx_sweep_swap(pzx_lanes a, int shift) {
    if (shift & 1) a = _mm256_permute_pd(a, 5);
    return shift & 2 ? _mm256_permute2f128_pd(a, a, 1) : a;
}
#else
#define pzx_sweep_prefetch(address) ((void)(address))
static inline pzx_lanes pzx_sweep_lanes_of(double a, double b, double c, double d) {
    pzx_lanes lanes = {{a, b, c, d}};
    return lanes;
}
static inline pzx_lanes pzx_sweep_add(pzx_lanes a, pzx_lanes b) { PZX_EACH_LANE(a.at[i] + b.at[i]); }
static inline pzx_lanes pzx_sweep_subtract(pzx_lanes a, pzx_lanes b) { PZX_EACH_LANE(a.at[i] - b.at[i]); }
static inline pzx_lanes pzx_sweep_swap(pzx_lanes a, int shift) { PZX_EACH_LANE(a.at[i ^ shift]); }
#endif
#endif
