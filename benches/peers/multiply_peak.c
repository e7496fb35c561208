/* The most vector multiplications that one core retires in a nanosecond, as a yardstick for the resultant kernel.
 * It prints the instruction set that ellproof would choose, and the rate. */
#include <immintrin.h>
#include <stdio.h>
#include <time.h>

enum { CHAINS = 12, ROUNDS = 50000000 };

/* The chains are independent, and the empty assembly keeps the compiler from merging or dropping them.
 * Both loops over them are unrolled, or they would live in memory and the rate would be that of the stores. */
#define RUN_CHAINS(type, one, step)                                                                                   \
    type factor = one, chains[CHAINS];                                                                                \
    _Pragma("GCC unroll 12") for (int i = 0; i < CHAINS; i++)                                                         \
        chains[i] = factor;                                                                                           \
    for (int round = 0; round < ROUNDS; round++)                                                                      \
        _Pragma("GCC unroll 12") for (int i = 0; i < CHAINS; i++)                                                     \
        {                                                                                                             \
            chains[i] = step;                                                                                         \
            __asm__ volatile("" : "+v"(chains[i]), "+v"(factor));                                                     \
        }

__attribute__((target("avx512f,avx512ifma"))) static void on_ifma(void)
{
    RUN_CHAINS(__m512i, _mm512_set1_epi64(3), _mm512_madd52lo_epu64(chains[i], chains[i], factor))
}

__attribute__((target("avx2"))) static void on_avx2(void)
{
    RUN_CHAINS(__m256i, _mm256_set1_epi64x(3), _mm256_mul_epu32(chains[i], factor))
}

int main(void)
{
    int has_ifma = __builtin_cpu_supports("avx512ifma");
    if (!has_ifma && !__builtin_cpu_supports("avx2"))
        return 1;
    clock_t start = clock();
    (has_ifma ? on_ifma : on_avx2)();
    double nanoseconds = 1e9 * (clock() - start) / CLOCKS_PER_SEC;
    printf("%s %.2f\n", has_ifma ? "IFMA" : "AVX2", (double) CHAINS * ROUNDS / nanoseconds);
    return 0;
}
