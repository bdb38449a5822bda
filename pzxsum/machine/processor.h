/* Whether the processor and the system allow every instruction of the AVX2 builds. */
#if defined(__x86_64__) || defined(_M_X64)
#ifdef _MSC_VER
#include <intrin.h>
#define pzx_cpuid(leaf, r) __cpuidex((int *)(r), leaf, 0)
static unsigned pzx_saved_registers(void) { return (unsigned)_xgetbv(0); }
#else
#include <cpuid.h>
#define pzx_cpuid(leaf, r) __cpuid_count(leaf, 0, r[0], r[1], r[2], r[3])
static unsigned pzx_saved_registers(void) {
    unsigned low, high;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return low;
}
#endif

static int pzx_has_avx2(void) {
    enum { EAX, EBX, ECX, EDX };
    const unsigned fma_popcnt_xsave_avx = 1u << 12 | 1u << 23 | 1u << 27 | 1u << 28;
    const unsigned bmi_avx2_bmi2 = 1u << 3 | 1u << 5 | 1u << 8, lzcnt = 1u << 5, vector_registers = 6;
    unsigned r[4];
    pzx_cpuid(0, r);
    if (r[EAX] < 7) return 0;
    pzx_cpuid(1, r);
    if ((r[ECX] & fma_popcnt_xsave_avx) != fma_popcnt_xsave_avx) return 0;
    if ((pzx_saved_registers() & vector_registers) != vector_registers) return 0;
    pzx_cpuid(7, r);
    if ((r[EBX] & bmi_avx2_bmi2) != bmi_avx2_bmi2) return 0;
    pzx_cpuid(0x80000001, r);
    return (r[ECX] & lzcnt) != 0;
}
#else
static int pzx_has_avx2(void) { return 0; }
#endif
