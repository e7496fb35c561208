(* Rational numbers in lowest terms. *)
Local Open Scope Z_scope.
Definition add a b := Qred (Qplus a b).
Definition mul a b := Qred (Qmult a b).
Definition int := inject_Z.
Definition pow := Qpower.
Definition inv := Qinv.
Definition is_zero a := Qeq_bool a (int 0).
