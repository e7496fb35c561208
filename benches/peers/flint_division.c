/* FLINT by itself on y^2 = x^3 + a*x + b, as a peer for table.py.
 *
 *   flint_division divpol M    f_M by the doubling recurrence; prints its number of terms
 *   flint_division disc M      fmpz_mpoly_discriminant of f_M; prints its number of terms
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <flint/fmpz_mpoly.h>

static const char *names[] = {"x", "a", "b"};
static const char *first[] = {"0", "1", "1", "3*x^4 + 6*a*x^2 + 12*b*x - a^2",
                              "2*x^6 + 10*a*x^4 + 40*b*x^3 - 10*a^2*x^2 - 8*a*b*x - 2*a^3 - 16*b^2"};
static fmpz_mpoly_ctx_t ring;
static fmpz_mpoly_t psi2_fourth;
static fmpz_mpoly_struct **known;

static fmpz_mpoly_struct *f(int m);

/* out = scale * f_i * f_j^power */
static void product(fmpz_mpoly_t out, const fmpz_mpoly_struct *scale, int i, int j, int power)
{
    fmpz_mpoly_mul(out, scale, f(i), ring);
    while (power--)
        fmpz_mpoly_mul(out, out, f(j), ring);
}

static fmpz_mpoly_struct *f(int m)
{
    if (known[m])
        return known[m];
    fmpz_mpoly_struct *out = known[m] = malloc(sizeof *out);
    fmpz_mpoly_init(out, ring);
    if (m <= 4) {
        fmpz_mpoly_set_str_pretty(out, first[m], names, ring);
        return out;
    }
    int k = m / 2;
    fmpz_mpoly_t right;
    fmpz_mpoly_init(right, ring);
    if (m % 2) {
        product(out, k % 2 ? f(1) : psi2_fourth, k + 2, k, 3);
        product(right, k % 2 ? psi2_fourth : f(1), k - 1, k + 1, 3);
        fmpz_mpoly_sub(out, out, right, ring);
    } else {
        product(out, f(1), k + 2, k - 1, 2);
        product(right, f(1), k - 2, k + 1, 2);
        fmpz_mpoly_sub(out, out, right, ring);
        fmpz_mpoly_mul(out, out, f(k), ring);
    }
    fmpz_mpoly_clear(right, ring);
    return out;
}

int main(int argc, char **argv)
{
    int m = argc == 3 ? atoi(argv[2]) : 0;
    if (m < 3)
        return 2;
    known = calloc(m + 3, sizeof *known);
    fmpz_mpoly_ctx_init(ring, 3, ORD_LEX);
    fmpz_mpoly_init(psi2_fourth, ring);
    fmpz_mpoly_set_str_pretty(psi2_fourth, "16*(x^3 + a*x + b)^2", names, ring);
    fmpz_mpoly_struct *result = f(m);
    if (strcmp(argv[1], "disc") == 0 && !fmpz_mpoly_discriminant(result, result, 0, ring))
        return 1;
    printf("%ld\n", (long) fmpz_mpoly_length(result, ring));
    return 0;
}
