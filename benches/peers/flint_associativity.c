/* Associativity of the chord law on y^2 + a1*x*y + a3*y = x^3 + a2*x^2 + a4*x + a6, written for that one identity.
 *
 * A point is (X/Z^2, Y/Z^3). Every product is reduced modulo the three curve equations. */

#include <flint/fmpz_mpoly.h>
#include <stdio.h>

static const char *names[] = {"y1", "y2", "y3", "x1", "x2", "x3", "a1", "a2", "a3", "a4", "a6"};
static fmpz_mpoly_ctx_t ring;
static fmpz_mpoly_struct *curves[3];

typedef fmpz_mpoly_struct *poly;
typedef struct {
    poly x, y, z;
} point;

/* Nothing is freed: the program ends after one identity. */
static poly fresh(void) {
    poly result = flint_malloc(sizeof(fmpz_mpoly_struct));
    fmpz_mpoly_init(result, ring);
    return result;
}

static poly parsed(const char *text) {
    poly result = fresh();
    fmpz_mpoly_set_str_pretty(result, text, names, ring);
    return result;
}

static poly add(poly a, poly b) {
    poly result = fresh();
    fmpz_mpoly_add(result, a, b, ring);
    return result;
}

static poly sub(poly a, poly b) {
    poly result = fresh();
    fmpz_mpoly_sub(result, a, b, ring);
    return result;
}

static poly mul(poly a, poly b) {
    poly product = fresh(), result = fresh(), quotients[3] = {fresh(), fresh(), fresh()};
    fmpz_mpoly_mul(product, a, b, ring);
    fmpz_mpoly_divrem_ideal(quotients, result, product, curves, 3, ring);
    return result;
}

/* P + Q for an affine Q. The slope is rise/z with z = run*P.z. */
static point chord(point p, point q) {
    poly zz = mul(p.z, p.z), zzz = mul(zz, p.z);
    poly run = sub(mul(q.x, zz), p.x), rise = sub(mul(q.y, zzz), p.y), z = mul(run, p.z);
    poly z2 = mul(z, z), z3 = mul(z2, z), a1z = mul(parsed("a1"), z);
    poly x = sub(sub(mul(rise, add(rise, a1z)), mul(add(parsed("a2"), q.x), z2)), mul(p.x, mul(run, run)));
    poly y = sub(sub(mul(rise, sub(mul(q.x, z2), x)), mul(add(q.y, parsed("a3")), z3)), mul(a1z, x));
    return (point){x, y, z};
}

/* a*z^power, a factor at a time. */
static poly scaled(poly a, poly z, int power) {
    return power == 0 ? a : scaled(mul(a, z), z, power - 1);
}

int main(void) {
    fmpz_mpoly_ctx_init(ring, 11, ORD_LEX);
    curves[0] = parsed("y1^2 + a1*x1*y1 + a3*y1 - x1^3 - a2*x1^2 - a4*x1 - a6");
    curves[1] = parsed("y2^2 + a1*x2*y2 + a3*y2 - x2^3 - a2*x2^2 - a4*x2 - a6");
    curves[2] = parsed("y3^2 + a1*x3*y3 + a3*y3 - x3^3 - a2*x3^2 - a4*x3 - a6");
    point p = {parsed("x1"), parsed("y1"), parsed("1")};
    point q = {parsed("x2"), parsed("y2"), parsed("1")};
    point r = {parsed("x3"), parsed("y3"), parsed("1")};
    point left = chord(chord(p, q), r), right = chord(chord(q, r), p);
    int equal = fmpz_mpoly_equal(scaled(left.x, right.z, 2), scaled(right.x, left.z, 2), ring) &&
                fmpz_mpoly_equal(scaled(left.y, right.z, 3), scaled(right.y, left.z, 3), ring);
    puts(equal ? "associative" : "different");
    return !equal;
}
