(* Any integral domain. [# n] is the integer n in it. *)
Variables (R : Type) (zero one : R) (add mul sub : R -> R -> R) (opp : R -> R).
Hypothesis is_ring : ring_theory zero one add mul sub opp eq.
Hypothesis is_nontrivial : one <> zero.
Hypothesis is_integral : forall x y, mul x y = zero -> x = zero \/ y = zero.
Definition int : Z -> R := gen_phiZ zero one add mul opp.
Definition pow : R -> N -> R := pow_N one mul.
Declare Scope domain.
Infix "+" := add : domain.
Infix "-" := sub : domain.
Infix "*" := mul : domain.
Notation "- x" := (opp x) : domain.
Notation "x ^ n" := (pow x n%N) : domain.
Notation "# n" := (int n%Z) (at level 0, n at level 0) : domain.
Local Open Scope domain.

(* In characteristic p, ring compares coefficients modulo p. *)
Definition same (m n : Z) : bool := Z.eqb (Z.modulo (Z.sub m n) characteristic) 0.
Hypothesis has_characteristic : characteristic = 0%Z \/ #characteristic = #0.
Lemma int_morphism : ring_morph zero one add mul sub opp eq 0%Z 1%Z Z.add Z.mul Z.sub Z.opp same int.
Proof.
  destruct (gen_phiZ_morph (Eqsth R) (Eq_ext add mul opp) is_ring) as [H0 H1 Hadd Hsub Hmul Hopp _].
  constructor; try assumption. intros m n H. apply Z.eqb_eq in H.
  replace m with (Z.add (Z.mul characteristic (Z.div (Z.sub m n) characteristic)) n)
    by (pose proof (Z_div_mod_eq_full (Z.sub m n) characteristic) as E; rewrite H, Z.add_0_r in E; rewrite <- E; ring).
  unfold int. rewrite Hadd, Hmul. fold int.
  replace #characteristic with zero by (destruct has_characteristic as [E | E]; rewrite E; reflexivity).
  rewrite (ARmul_0_l (Rth_ARth (Eqsth R) (Eq_ext add mul opp) is_ring)). apply (Radd_0_l is_ring).
Qed.
Lemma pow_laws : power_theory one mul eq (fun n : N => n) pow.
Proof. constructor. reflexivity. Qed.
Ltac constant t := match t with int ?n => n | _ => constr:(NotConstant) end.
Ltac exponent t := t.
Add Ring domain : is_ring (morphism int_morphism, constants [constant], power_tac pow_laws [exponent]).

(* The tactic ring is slow to read a long term. Such a term is given as the tree that ring would make of it,
   and goes straight to the lemma by which ring concludes. [$ i] is variable number i. *)
Declare Scope tree.
Delimit Scope tree with tree.
Infix "+" := (@PEadd Z) : tree.
Infix "*" := (@PEmul Z) : tree.
Notation "x ^ n" := (@PEpow Z x n%N) : tree.
Notation "# n" := (@PEc Z n%Z) (at level 0, n at level 0) : tree.
Notation "$ i" := (@PEX Z i%positive) (at level 0, i at level 0) : tree.
Definition value := PEeval zero one add mul sub opp int (fun n : N => n) pow.
Ltac ring_on variables tree :=
  refine (domain_ring_lemma1 O variables nil tree (@PEc Z 0%Z) I _); vm_compute; reflexivity.

Lemma nz_one : #1 <> #0.
Proof. exact is_nontrivial. Qed.
Lemma nz_mul {x y} : x <> #0 -> y <> #0 -> x * y <> #0.
Proof. intros Hx Hy H. destruct (is_integral _ _ H); auto. Qed.
Lemma cancel {x y} : x <> #0 -> x * y = #0 -> y = #0.
Proof. intros Hx H. destruct (is_integral _ _ H); [contradiction | assumption]. Qed.
Lemma pow_ind (P : R -> Prop) x n : P #1 -> (forall y, P y -> P (x * y)) -> P (x ^ n).
Proof.
  intros H1 H. destruct n as [| n]; [exact H1 |]. induction n using Pos.peano_ind.
  - replace (x ^ 1) with (x * #1) by ring. auto.
  - unfold pow, pow_N. rewrite (pow_pos_succ (Eqsth R) (Rmul_ext (Eq_ext add mul opp)) (Rmul_assoc is_ring)). auto.
Qed.
Lemma nz_pow {x} n : x <> #0 -> x ^ n <> #0.
Proof. intro H. apply (pow_ind (fun y => y <> #0)); [exact nz_one | intros; apply nz_mul; assumption]. Qed.
Lemma root_zero {x} n : x ^ n = #0 -> x = #0.
Proof.
  apply (pow_ind (fun y => y = #0 -> x = #0)); [intro H; destruct (nz_one H) |].
  intros y IH H. destruct (is_integral _ _ H); auto.
Qed.
Lemma pow_mul x y n : (x * y) ^ n = x ^ n * y ^ n.
Proof.
  destruct n as [| n]; [ring |]. unfold pow, pow_N. induction n as [n IH | n IH |]; cbn; rewrite ?IH; ring.
Qed.
Lemma nz_factor {n} x rest : n <> #0 -> n = x * rest -> x <> #0.
Proof. intros H E Hx. apply H. rewrite E, Hx. ring. Qed.
Lemma sides_equal {x y} : x - y = #0 -> x = y.
Proof. intro H. replace x with (x - y + y) by ring. rewrite H. ring. Qed.
Lemma sides_differ {x y} : x - y <> #0 -> x <> y.
Proof. intros H E. apply H. rewrite E. ring. Qed.
Lemma difference_zero {x y} : x = y -> x - y = #0.
Proof. intros ->. ring. Qed.
Lemma difference_nz {x y} : x <> y -> x - y <> #0.
Proof. intros H E. exact (H (sides_equal E)). Qed.

(* A step: x is zero, since up to a nonzero factor it is a multiple of an identity plus multiples of relations. *)
Lemma no_more : #0 = #0.
Proof. reflexivity. Qed.
Lemma also c {n r} : n = #0 -> r = #0 -> c * n + r = #0.
Proof. intros -> ->. ring. Qed.
Lemma step {e r x} g s : e <> #0 -> r = #0 -> s = #0 -> e * x = g * s + r -> x = #0.
Proof. intros He -> -> H. apply (cancel He). rewrite H. ring. Qed.

(* t is the fraction n / d. *)
Definition frac t n d := t * d = n /\ d <> #0.
Lemma frac_self t : frac t t #1.
Proof. split; [ring | exact nz_one]. Qed.
Lemma frac_add {t n d u m e} : frac t n d -> frac u m e -> frac (t + u) (n * e + m * d) (d * e).
Proof. intros [<- H] [<- K]. split; [ring | exact (nz_mul H K)]. Qed.
Lemma frac_sub {t n d u m e} : frac t n d -> frac u m e -> frac (t - u) (n * e - m * d) (d * e).
Proof. intros [<- H] [<- K]. split; [ring | exact (nz_mul H K)]. Qed.
Lemma frac_opp {t n d} : frac t n d -> frac (- t) (- n) d.
Proof. intros [<- H]. split; [ring | exact H]. Qed.
Lemma frac_mul {t n d u m e} : frac t n d -> frac u m e -> frac (t * u) (n * m) (d * e).
Proof. intros [<- H] [<- K]. split; [ring | exact (nz_mul H K)]. Qed.
Lemma frac_pow {t n d} k : frac t n d -> frac (t ^ k) (n ^ k) (d ^ k).
Proof. intros [<- H]. split; [symmetry; apply pow_mul | exact (nz_pow k H)]. Qed.
Lemma frac_div {q t n d u m e} : q * u = t -> u <> #0 -> frac t n d -> frac u m e -> frac q (n * e) (d * m).
Proof. intros <- U [<- H] [<- K]. split; [ring | exact (nz_mul H (nz_mul U K))]. Qed.
Lemma frac_change {t n d m e} : frac t n d -> e <> #0 -> n * e - m * d = #0 -> frac t m e.
Proof. intros [<- H] K E. split; [| exact K]. apply sides_equal, (cancel H). rewrite <- E. ring. Qed.
Lemma top_zero {t n d} : frac t n d -> t = #0 -> n = #0.
Proof. intros [<- _] ->. ring. Qed.
Lemma top_nz {t n d} : frac t n d -> t <> #0 -> n <> #0.
Proof. intros [<- H] K. exact (nz_mul K H). Qed.
Lemma is_zero {t d} : frac t #0 d -> t = #0.
Proof. intros [E H]. apply (cancel H). rewrite <- E. ring. Qed.
Lemma is_nz {t n d} : frac t n d -> n <> #0 -> t <> #0.
Proof. intros [<- _] H E. apply H. rewrite E. ring. Qed.
