(* Polynomials in z modulo p and z^k + low, as lists of coefficients in ascending order. *)
Local Open Scope Z_scope.
Fixpoint add (a b : list Z) : list Z :=
  match a, b with nil, _ => b | _, nil => a | x :: a, y :: b => (x + y) mod p :: add a b end.
Definition scale c := map (fun x => (c * x) mod p).
Definition shift a := add (firstn (length low) (0 :: a)) (scale (- nth (length low) (0 :: a) 0) low).
Definition mul a b := fold_right (fun c s => add (scale c b) (shift s)) nil a.
Definition int c := c mod p :: nil.
Definition z := shift (int 1).
Definition pow a (n : Z) := match n with Zpos n => Pos.iter_op mul n a | _ => int 1 end.
Definition inv a := pow a (p ^ Z.of_nat (length low) - 2).
Definition is_zero := forallb (Z.eqb 0).
Definition is_nontrivial := andb (1 <? p) (0 <? Z.of_nat (length low)).
