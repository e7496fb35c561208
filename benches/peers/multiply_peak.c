/* The most 512-bit IFMA instructions that one core retires in a nanosecond, as a yardstick for the resultant kernel. */
#include <immintrin.h>
#include <stdio.h>
#include <time.h>

enum { CHAINS = 16, ROUNDS = 50000000 };

int main(void)
{
    __m512i sums[CHAINS], factor = _mm512_set1_epi64(clock());
    for (int i = 0; i < CHAINS; i++)
        sums[i] = _mm512_set1_epi64(i);
    clock_t start = clock();
    for (int round = 0; round < ROUNDS; round++)
#pragma GCC unroll 16
        for (int i = 0; i < CHAINS; i++)
            sums[i] = _mm512_madd52lo_epu64(sums[i], sums[i], factor);
    double nanoseconds = 1e9 * (clock() - start) / CLOCKS_PER_SEC;
#pragma GCC unroll 16
    for (int i = 0; i < CHAINS; i++)
        factor = _mm512_add_epi64(factor, sums[i]);
    printf("%.2f\n", (double) CHAINS * ROUNDS / nanoseconds);
    return _mm512_reduce_add_epi64(factor) == 1;
}
