(** Sums, means and chances. Every chance in the book is a fraction of a finite list.

    How to read these files: [f x] is f(x), [fun x => ...] is a function of x, and [A -> B] is
    "if A then B". [/\] is "and", [\/] is "or", and [In x l] is "x is in the list l". [R] is the
    real numbers, and [nat] is 0, 1, 2, ... We count from 0: [seq 0 n] lists 0 to n - 1.
    [firstn k l] is the first k members of l, and [skipn k l] is the rest.

    [~] is "not", [<>] is "differs from", and [let x := ... in] names a quantity. [Prop] is a claim.
    [Rmax], [Rmin] and [Rabs] are the max, min and absolute value of real numbers.

    [x :: l] puts x in front of l, and [++] joins two lists. [map f l] applies f to each member,
    [flat_map] joins the lists that result, and [filter] keeps the members that pass a test.
    [nth t l 0] is member t. [NoDup l] says that l has no repeats, [incl l l'] that its members
    are all in l', and [Permutation l l'] that l' is l in some order.

    A [Fixpoint] is defined by recursion, and [match] lists its cases: [[]] is the empty list,
    [O] is zero, and [S k] is k + 1. A definition in a [Section] takes the section's variables as
    its first arguments, so [OPT] there is [OPT sale] outside.

    Arithmetic is that of the real numbers, except under [%nat] and where a count is expected, as
    in [seq 0 (n - 1)]. There subtraction stops at 0, and division rounds down. *)
From Coq Require Export Reals List Permutation.
From Coq Require ClassicalDedekindReals Classical_Prop.
Export ListNotations.
Open Scope R_scope.

(** A whole number may stand wherever a real number is expected. *)
Coercion INR : nat >-> R.

(** The sum of f(x) over the list, and its mean. *)
Fixpoint sum {A} (l : list A) (f : A -> R) : R :=
  match l with
  | [] => 0
  | x :: rest => f x + sum rest f
  end.

Definition mean {A} (l : list A) (f : A -> R) : R := sum l f / length l.

(** Whether a claim is true; and 1 if it is, 0 if not. *)
Definition holds (claim : Prop) : bool :=
  if ClassicalDedekindReals.sig_not_dec claim then true else false.

Definition indicator (claim : Prop) : R := if holds claim then 1 else 0.

(** The chance of an event, when all the outcomes in the list are equally likely. *)
Definition chance {A} (outcomes : list A) (event : A -> Prop) : R :=
  mean outcomes (fun outcome => indicator (event outcome)).

(** Every way to draw k members of a bag, one after another and without replacement. *)
Fixpoint draws (k : nat) (bag : list nat) : list (list nat) :=
  match k with
  | O => [[]]
  | S k => flat_map (fun t => map (cons t) (draws k (remove Nat.eq_dec t bag))) bag
  end.

(** Assumption 1. Every mean and chance is taken over this list of the orders of n bids. *)
Definition orders (n : nat) : list (list nat) := draws n (seq 0 n).

(** You need not read [draws]: the list has each of the n! orders once, and nothing else. *)
Definition All_orders : Prop :=
  forall n : nat,
  NoDup (orders n) /\
  length (orders n) = fact n /\
  forall order, In order (orders n) <-> Permutation order (seq 0 n).

(** x rounded up to a whole number. The library's [up y] is the least integer above y. *)
Definition ceiling (x : R) : nat := Z.to_nat (1 - up (- x)).

(** The least upper bound of a set of numbers, from the library's [completeness]; 0 if none. *)
Definition supremum (set : R -> Prop) : R :=
  match ClassicalDedekindReals.sig_not_dec (bound set /\ exists x, set x) with
  | left has_one =>
      let (bounded, inhabited) := Classical_Prop.NNPP _ has_one in
      proj1_sig (completeness set bounded inhabited)
  | right _ => 0
  end.

(** You need not read [holds], [ceiling] or [supremum]: they mean what their names say. *)
Definition Names_are_right : Prop :=
  (forall claim, holds claim = true <-> claim) /\
  (forall x, 0 <= x -> x <= ceiling x < x + 1) /\
  (forall (set : R -> Prop) (member top : R),
     set member -> (forall x, set x -> x <= top) -> member <= supremum set <= top).
