/* Operations on words that each compiler spells differently. words.pxd explains them. */
#ifndef PZXSUM_WORDS_H
#define PZXSUM_WORDS_H
#include <stdint.h>

#ifdef _MSC_VER
#include <intrin.h>
static __inline int pzx_lowest_bit(uint64_t w) { unsigned long i; _BitScanForward64(&i, w); return (int)i; }
static __inline int pzx_highest_bit(uint64_t w) { unsigned long i; _BitScanReverse64(&i, w); return (int)i; }
#else
#define pzx_lowest_bit(w) __builtin_ctzll(w)
#define pzx_highest_bit(w) (63 - __builtin_clzll(w))
#endif

#if defined(_MSC_VER) && defined(__AVX2__)
#define pzx_popcount(w) ((int)__popcnt64(w))
#elif defined(__POPCNT__) || defined(__aarch64__)
#define pzx_popcount(w) __builtin_popcountll(w)
#else
static inline int pzx_popcount(uint64_t w) {
    w -= w >> 1 & 0x5555555555555555u;
    w = (w & 0x3333333333333333u) + (w >> 2 & 0x3333333333333333u);
    return (int)(((w + (w >> 4)) & 0x0F0F0F0F0F0F0F0Fu) * 0x0101010101010101u >> 56);
}
#endif

#ifdef _MSC_VER
#define pzx_prefetch(address) ((void)(address))
#else
#define pzx_prefetch(address) __builtin_prefetch(address)
#endif

#if PZXSUM_CHECKED
#define pzx_check_index(index, length) \
    ((uint64_t)(index) < (uint64_t)(length) ? (void)0 : Py_FatalError("pzxsum: an index is out of bounds"))
#else
#define pzx_check_index(index, length) ((void)0)
#endif
#endif
