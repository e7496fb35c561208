default(debugmem, 0);
default(parisizemax, "4G");
default(recover, 0);
passed = 0;
Check(condition, line) = if(condition, passed++, print("FAILED: line ", line, " of the certificate"); quit(1));

IsField(p) = p == 0 || ispseudoprime(p);

\\ A value is [c, e], which stands for c * prod(i, atoms[i]^e[i]). Below `one` is the unit of the prime field.
Start(p, count, nodes) =
{
  one = if(p, Mod(1, p), 1); room = count; atoms = List(); places = Map();
  known = vector(room); chain = []; cases = List(); V = W = R = vector(nodes); sampled = narrowed = inhabited = 0;
}
Constant(c) = [c * one, vector(room)];
IsZero(v) = v[1] == 0;
Leading(f) = while(type(f) == "t_POL", f = pollead(f)); f;
Atom(f) =
{
  my(c, i, v);
  f = simplify(f * one);
  if(f == 0, return(Constant(0)));
  c = Leading(f);
  if(type(f) != "t_POL", return(Constant(c)));
  if(type(one) == "t_INT", c = sign(c) * content(f, 1));
  f /= c;
  if(!mapisdefined(places, liftall(f), &i), listput(atoms, f); i = #atoms; mapput(places, liftall(f), i));
  v = Constant(c); v[2][i] = 1; v;
}
Product(values, exponents) =
{
  my(c = prod(i = 1, #values, values[i][1]^exponents[i]));
  if(c == 0, Constant(0), [c, sum(i = 1, #values, exponents[i] * values[i][2], vector(room))]);
}
Factors(v) = [i | i <- [1..#atoms], v[2][i] > 0];
Numerator(v) = my(f = Factors(v)); v[1] * prod(i = 1, #f, atoms[f[i]]^v[2][f[i]]);
Sum(values, signs) =
{
  my(terms = [[signs[i] * values[i][1], values[i][2]] | i <- [1..#values], !IsZero(values[i])], common);
  if(#terms == 0, return(Constant(0)));
  common = terms[1][2];
  foreach(terms, t, for(i = 1, #atoms, common[i] = min(common[i], t[2][i])));
  Product([[one, common], Atom(vecsum([Numerator([t[1], t[2] - common]) | t <- terms]))], [1, 1]);
}

\\ Pseudo-division by a triangular chain of pairs [polynomial, main variable].
Remainder(f, g, y) =
{
  my(n = poldegree(g, y), initial = polcoef(g, n, y), d);
  while(f != 0 && (d = poldegree(f, y)) >= n, f = simplify(initial * f - polcoef(f, d, y) * y^(d - n) * g));
  f;
}
Reduce(f, links) = forstep(i = #links, 1, -1, f = Remainder(f, links[i][1], links[i][2])); f;
Vanishes(v) = foreach(Vecrev(Factors(v)), i, if(Reduce(atoms[i], chain) == 0, return(1))); IsZero(v);
Chain(relation, y, initial) =
{
  my(f = Numerator([one, relation[2]]), n = poldegree(f, y));
  if(n < 1 || IsZero(relation) || #[l | l <- chain, poldegree(l[1], y) > 0], return(0));
  chain = concat(chain, [[f, y]]);
  Atom(polcoef(f, n, y))[2] == Atom(Numerator(initial))[2];
}

\\ R[i] is 0 unless node i is known to be zero, and then it is 1 more than the last block which that rests on.
Relate(i, block) = if(!R[i], R[i] = block + 1);
Related(nodes) = rests = 0; foreach(nodes, i, if(!R[i], return(0)); rests = max(rests, R[i] - 1)); 1;
InBlock(i, block, later) =
{
  if(!R[i] || R[i] > block + 1, narrowed = 1);
  #[y | y <- later, poldegree(chain[#chain][1], y) > 0] == 0;
}
Special(block, equations) = #[l | l <- chain, #[y | y <- block, y == l[2]]] > equations;

\\ Before a sample, nonzero means a product of what is assumed so. After it, that no zero lies above the sample.
Assume(v) = for(i = 1, #atoms, if(v[2][i], known[i] = 1));
Field(p, root) =
{
  unit = if(p, Mod(1, p), 1);
  if(root == 'z, z = 0; return(1));
  if(!p || variables(root) != ['z] || !polisirreducible(root * unit), return(0));
  z = ffgen(root * unit); unit = z^0; 1;
}
Give(wanted, names, values) = point = [names, unit * values]; names == wanted && variables(values) == [];
At(f) = simplify(substvec(f, point[1], point[2]) * unit);
HasNoZero(f) =
{
  my(links = [[At(l[1]), l[2]] | l <- chain]);
  f = At(f);
  forstep(i = #links, 1, -1,
    f = Reduce(f, links[1..i]);
    if(poldegree(f, links[i][2]) > 0, f = simplify(polresultant(links[i][1], f, links[i][2]))));
  f != 0;
}
Initial(l) = polcoef(l[1], poldegree(l[1], l[2]), l[2]);
Sample(all, names, values) =
{
  sampled = 1; known = vector(room);
  if(!Give([y | y <- all, !Special([y], 0)], names, values), return(0));
  foreach(chain, l, if(!HasNoZero(Initial(l)), return(0)));
  1;
}
NonZero(v) =
{
  foreach(Factors(v), i, if(!known[i] && !(sampled && HasNoZero(atoms[i])), return(0)); known[i] = 1);
  !IsZero(v);
}
Inhabit(values) = if(!narrowed && #[v | v <- values, !NonZero(v)] == 0, inhabited = 1);
Open() = listput(cases, [V, R, known, chain, narrowed]); chain = []; narrowed = 0;
Close() = [V, R, known, chain, narrowed] = cases[#cases]; listpop(cases); sampled = 0;
Finished(ended) = ended && #cases == 0 && inhabited;

\\ W holds the values at one point. On the chain and off its initials, that is a specialisation of a generic point.
Point(all, names, values) = Give(all, names, values);
IsUnit(w) = w != 0;
IsNonsquare(w) = !issquare(w);
Powers(values, exponents) = prod(i = 1, #values, values[i]^exponents[i], unit);
OnChain(simply) =
  #[l | l <- chain, At(l[1]) != 0 || At(Initial(l)) == 0 || (simply && At(deriv(l[1], l[2])) == 0)] == 0;

\\ A row: f_m(1 + X) at a = -3, b = 2 + t, and the sides [start, height, face] of its Newton polygon.
Division(m, x, b) =
{
  my(f = vector(m + 4), w = (4 * (x^3 - 3*x + b))^2, n);
  f[1] = f[2] = 1;
  f[3] = 3*x^4 - 18*x^2 + 12*b*x - 9;
  f[4] = 2 * (x^6 - 15*x^4 + 20*b*x^3 - 45*x^2 + 12*b*x - 8*b^2 + 27);
  foreach(concat([5..m\2 + 2], if(m > 4, [m], [])), k, n = k \ 2;
    f[k] = if(k % 2 == 0, f[n] * (f[n+2] * f[n-1]^2 - f[n-2] * f[n+1]^2),
      n % 2 == 0, w * f[n+2] * f[n]^3 - f[n-1] * f[n+1]^3,
      f[n+2] * f[n]^3 - w * f[n-1] * f[n+1]^3));
  f[m];
}
Row(m, c, k, sides) =
{
  my(g = Division(m, 1 + 'x, 2 + 't), d = poldegree(g), at = 0, bound = 0, faces = 1, steeper = oo);
  for(s = 1, #sides,
    my([start, height, face] = sides[s], n = #face - 1, fall = height - if(s < #sides, sides[s+1][2], 0));
    if(start != at || fall < 0 || fall / n >= steeper || !face[1] || !face[n+1], return(0));
    for(j = 0, n,
      my(part = polcoef(g, start + j, 'x), order = height - j * fall / n);
      if(part != 0 && valuation(part, 't) < order, return(0));
      if(face[j+1] != if(denominator(order) == 1, polcoef(part, order, 't), 0), return(0)));
    at += n; steeper = fall / n; bound += fall * (at + start - 1);
    faces *= poldisc(Polrev(face)) * if(s > 1, face[1]^2, 1));
  m >= 3 && at == d && poldegree(pollead(g), 't) == 0 && 6 * bound == d * (d - 1) && k == bound && c * (-1728)^k == faces;
}
