\\ Writes claim files with PARI's answers for seeded random curves, into the folder $FOLDER.
setrand(1);
path(name) = Str(getenv("FOLDER"), "/", name);
claim(file, statement) = write(file, "claim \"", statement, "\": ", statement);
smooth(draw) = my(E = []); while (!#E, E = ellinit(vector(5, i, draw(i)))); E;
written(E) = Str("weierstrass(", strjoin([Str(a) | a <- E[1..5]], ", "), ")");

\\ Curves over Q with fractions, at good and bad primes. Many coefficients are 0, so that j = 0 and 1728 occur.
{
for (i = 1, 200,
  my(E = smooth(i -> if (random(2), (random(41) - 20) / (1 + random(4)))), file = path("rational.ell"));
  foreach (concat([2, 3, 5, randomprime(2^(4 + i \ 3))], factor(abs(numerator(E.disc)))[, 1]~), p,
    claim(file, Str("ap(", written(E), ", ", p, ") == ", ellap(E, p)))));
}

\\ Curves over GF(p^k), with random coefficients, with coefficients in GF(p), and with j = 0 or 1728.
{
foreach ([[2, 1], [2, 2], [2, 9], [2, 31], [2, 54], [3, 1], [3, 5], [3, 30], [5, 4], [7, 15], [13, 6], [1009, 1], [1009, 6],
          [2^31 - 1, 2], [2^61 - 1, 1], [2^64 - 59, 1], [2^64 + 13, 1], [2^107 - 1, 1]], field,
  my([p, k] = field, q = p^k, g = ffgen(q, 'g), file = path(Str("gf_", p, "_", k, ".ell")));
  write(file, "field GF(", p, ")\nparam g\nassume ", g.mod, " == 0");
  foreach ([i -> random(g), i -> random(p) * g^0, i -> if (i >= 3 && (i != 4 || p < 5), random(g), 0 * g),
            i -> if (i == 4 || (p == 2 && i == 3), random(g), 0 * g)], draw,
    for (i = 1, if (q < 2^40, 4, 1),
      my(E = smooth(draw), n = ellcard(E), P = random(E));
      write(file, "let E = ", written(E));
      claim(file, Str("count(E, ", q, ") == ", n));
      claim(file, Str("has_count(E, ", q, ", ", n, ") and not has_count(E, ", q, ", ", n + p, ")"));
      claim(file, Str("group(E, ", q, ") == ", Vecrev(ellgroup(E))));
      claim(file, Str("order(E, ", P, ") == ", ellorder(E, P))))));
}

write(path("complete"), "");
