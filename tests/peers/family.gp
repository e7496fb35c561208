\\ PARI/GP's judgement of a report of `ellproof family`. Each function returns 1 when it agrees.
\\ The curve is f(x, y) = 0 over Q(k) or, when p > 0, over GF(p)(k).
[y, x, Y, X, t, k];

over(p, value) = if (p, value * Mod(1, p), value);
at(value, k0) = subst(value, k, k0);
jacobian(f, p) = ellinit(over(p, ellfromeqn(f)));
smooth(f, p) = #jacobian(f, p) > 0;

\\ Over Q by the minimal models of three fibres; over GF(p) by j and the numbers of points of each fibre.
same_curve(f, p, ainvs) = {
  my(theirs = ellfromeqn(f));
  if (ellinit(over(p, ainvs)).j != ellinit(over(p, theirs)).j, return(0));
  foreach([101, 102, 103], k0,
    my(E = ellinit(over(p, at(ainvs, k0))), F = ellinit(over(p, at(theirs, k0))));
    if (#F == 0, next);
    if (#E == 0, return(0));
    if (if (p, ellcard(E) != ellcard(F), ellminimalmodel(E)[1..5] != ellminimalmodel(F)[1..5]), return(0)));
  1;
}

\\ The maps at a few points of one fibre over a large finite field.
inverse_maps(f, p, ainvs, to, back) = {
  my(g = if (p, ffgen([p, ceil(40 / log(p))]), ffgen(2^61 - 1)), k0 = random(g), found = 0);
  my(value(formulas, names, P) = [substvec(e * g^0, concat(names, k), concat(P, k0)) * g^0 | e <- formulas]);
  for (i = 1, 200,
    my(x0 = random(g), ys = polrootsmod(substvec(f * g^0, [x, k], [x0, k0])));
    if (#ys == 0, next);
    my(P = [x0, ys[1]], Q = value(to, [x, y], P));
    if (!ellisoncurve(ellinit(value(ainvs, [], [])), Q) || value(back, [X, Y], Q) != P, return(0));
    if (found++ == 3, return(1)));
  0;
}

\\ A fibre at the place pi(k) has the type of the reduction of a member at a large prime that divides pi(k0) once.
kodaira(ainvs, place) = {
  if (place == 1/k, my(l = nextprime(10^9)); return(elllocalred(ellinit(at(ainvs, 1/l)), l)[2]));
  forprime (l = 10^9, 10^9 + 10^5,
    foreach(polrootsmod(place, l), root,
      my(k0 = lift(root) + l);
      if (valuation(at(place, k0), l) == 1, return(elllocalred(ellinit(at(ainvs, k0)), l)[2]))));
}

\\ The listed pairs [k0, order] are right, and no other fraction of small height is among them.
torsion_values(f, ainvs, P, listed) = {
  my(values = Set(concat([v[1] | v <- listed], concat([[a/b | a <- [-8..8]] | b <- [1..4]]))));
  foreach(values, k0,
    my(E = ellinit(at(ainvs, k0)), claimed = [v[2] | v <- listed, v[1] == k0]);
    if (#E == 0, if (#claimed || #ellinit(at(ellfromeqn(f), k0)), return(0), next));
    my(order = if (at(denominator(P[1], k), k0) == 0, 1, ellorder(E, at(P, k0))));
    if (claimed != if (order, [order], []), return(0)));
  1;
}

soluble(f) = {
  my(c(i, j) = polcoef(polcoef(f, j, y), i, x));
  type(qfsolve([2*c(2,0), c(1,1), c(1,0); c(1,1), 2*c(0,2), c(0,1); c(1,0), c(0,1), 2*c(0,0)])) != "t_INT";
}
on_curve(f, p, P) = substvec(over(p, f), [x, y], over(p, P)) == 0;
