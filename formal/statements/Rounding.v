(** Primal rounding, and the formula G for what it is promised. *)
From OLP.statements Require Export Sale.

(** * The algorithm *)

(** A set of bids is a list with no repeats. [x S t] is what the solution x(S) gives to bid t.
    Here S names a set. Only in [mean_of_heads] does [S k] mean k + 1. *)
Definition Solution : Type := list nat -> nat -> R.

Definition set_of_bids (sale : Sale) (S : list nat) : Prop := NoDup S /\ incl S (bids sale).

(** x(S) solves the program on the t bids of S with the stock (t/n) b, and depends only on the set:
    listing S in another order changes nothing. *)
Definition solves_for_rounding (sale : Sale) (x : Solution) : Prop :=
  forall S, set_of_bids sale S ->
  optimal_solution sale S (share_of_stock sale (length S / n sale)) (x S) /\
  forall S' t, Permutation S S' -> In t S -> x S' t = x S t.

(** Each arrival t joins the earlier bids to make the set S, and is proposed with probability
    [x S t]. This is the mean of f(the list of proposed bids) over all those coins. *)
Fixpoint mean_over_coins (x : Solution) (earlier later : list nat) (f : list nat -> R) : R :=
  match later with
  | [] => f []
  | t :: rest =>
      let S := earlier ++ [t] in
      x S t * mean_over_coins x S rest (fun proposed => f (t :: proposed)) +
      (1 - x S t) * mean_over_coins x S rest f
  end.

(** The mean over the coins and over the orders of the bag. If the bag is S_t, it is E[f | S_t]. *)
Definition mean_given_bag (x : Solution) (bag : list nat) (f : list nat -> R) : R :=
  mean (draws (length bag) bag) (fun order => mean_over_coins x [] order f).

(** What primal rounding earns on average. It accepts each proposed bid that fits. *)
Definition rounding_earns (sale : Sale) (x : Solution) : R :=
  mean (orders (n sale)) (fun order =>
    mean_over_coins x [] order (fun proposed => sum (guard sale (b sale) proposed) (pi sale))).

(** * The sizes *)

(** Each resource has the stock B, a whole number from 1 to n. *)
Definition every_stock_is (sale : Sale) (B : nat) : Prop :=
  1 <= B <= n sale /\ forall i, In i (resources sale) -> b sale i = B.

(** A bid needs at most d resources. *)
Definition needs (sale : Sale) (t : nat) : list nat :=
  filter (fun i => holds (a sale t i > 0)) (resources sale).

Definition needs_at_most (sale : Sale) (d : nat) : Prop :=
  forall t, In t (bids sale) -> length (needs sale t) <= d.

Definition demands_are_0_or_1 (sale : Sale) : Prop :=
  forall t i, In t (bids sale) -> In i (resources sale) -> a sale t i = 0 \/ a sale t i = 1.

(** * The formula *)

(** The mean of f(Z), where Z is the number of heads in k tosses of probability p. *)
Fixpoint mean_of_heads (k : nat) (p : R) (f : R -> R) : R :=
  match k with
  | O => f 0
  | S k => p * mean_of_heads k p (fun z => f (z + 1)) + (1 - p) * mean_of_heads k p f
  end.

(** The mean of f(H), where H is the number of marked balls among k drawn from an urn. *)
Definition mean_of_marked (k balls marked : nat) (f : R -> R) : R :=
  mean (draws k (seq 0 balls)) (fun drawn => f (sum drawn (fun ball => indicator (ball < marked)))).

(** The greatest lower bound of a set of numbers. *)
Definition infimum (set : R -> Prop) : R := - supremum (fun v => set (- v)).

Section Formula.
Variables n B d : nat.

(** The means of f(Z_t) and of f(H_t). The book's x^+ is [Rmax 0 x]. *)
Definition mean_Z (t : nat) : (R -> R) -> R := mean_of_heads (t - 1) (B / n).

Definition mean_H (t : nat) : (R -> R) -> R := mean_of_marked (t - 1) (n - 1) (B - 1).

Definition alpha (t : nat) : R :=
  let c := t * B / n in
  supremum (fun v => exists h, h >= c /\ v = c / (h + d * mean_H t (fun H => Rmax 0 (1 + H - h)))).

(** q_t for any demands, and q_t for demands of 0 or 1. *)
Definition q_general (t : nat) : R :=
  infimum (fun v => exists h, h < B - 1 /\ v = mean_Z t (fun Z => Rmax 0 (Z - h)) / (B - 1 - h)).

Definition q_0_or_1 (t : nat) : R := mean_Z t (fun Z => indicator (Z >= B)).

(** [seq 1 n] lists t = 1, ..., n. *)
Definition G (q : nat -> R) : R := mean (seq 1 n) (fun t => alpha t * Rmax 0 (1 - d * q t)).

End Formula.
