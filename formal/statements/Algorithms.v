(** Noise, OLA and DLA. Each algorithm takes an order, and returns the bids that it accepts. *)
From OLP.statements Require Export Sale.

(** Noise of size eta multiplies each reward by 1 + eta U_t. *)
Definition with_noise (sale : Sale) (eta : R) (U : nat -> R) : Sale :=
  {| n := n sale; m := m sale; a := a sale; b := b sale;
     pi := fun t => pi sale t * (1 + eta * U t) |}.

(** The seller decides by the sale [seen], and is paid by the true one. Either they are the same,
    or [seen] has noise of size 0 < eta <= eps/2. It must satisfy Assumption 3, which by [Noise]
    rules out almost no draw U. *)
Definition ties_are_broken (sale seen : Sale) (eps : R) : Prop :=
  assumption_3 seen /\
  (seen = sale \/
   exists eta U, 0 < eta <= eps / 2 /\ (forall t, 0 <= U t <= 1) /\ seen = with_noise sale eta U).

(** A solver is shown a sample, and not the order of the later bids. It returns prices.
    The theorems hold for every solver whose prices are optimal. *)
Definition Solver : Type := list nat -> (nat -> R).

(** The first s bids, eps n rounded up, are refused. *)
Definition sample_size (n : nat) (eps : R) : nat := ceiling (eps * n).

(** DLA learns after l = s, 2s, 4s, ... bids, while l is below n. That is at most n times. *)
Fixpoint doublings (times l n : nat) : list nat :=
  match times with
  | O => []
  | S times => if l <? n then l :: doublings times (2 * l) n else []
  end.

Definition learning_times (n : nat) (eps : R) : list nat := doublings n (sample_size n eps) n.

(** The phase after l bids is the next l of them, or as many as are left. Its shrink is h_l. *)
Definition phase (l : nat) (order : list nat) : list nat := firstn l (skipn l order).

Definition shrink (n : nat) (eps : R) (l : nat) : R := eps * sqrt (n / l).

Section Algorithms.
Variables (sale : Sale) (eps : R) (solver : Solver).
Let s := sample_size (n sale) eps.

(** The prices learned from the first l bids, and those of some bids that they want. *)
Definition learned (l : nat) (order : list nat) : nat -> R := solver (firstn l order).

Definition wanted (p : nat -> R) (some : list nat) : list nat :=
  filter (fun t => holds (wants sale p t)) some.

(** OLA prices the first s bids with the stock (1 - eps) (s/n) b, and so decides all the rest. *)
Definition ola_stock : nat -> R := share_of_stock sale ((1 - eps) * (s / n sale)).

Definition solves_for_ola : Prop :=
  forall order, In order (orders (n sale)) ->
  optimal_prices sale (firstn s order) ola_stock (learned s order).

Definition ola (order : list nat) : list nat :=
  guard sale (b sale) (wanted (learned s order) (skipn s order)).

(** DLA prices the first l bids with the stock (1 - h_l) (l/n) b, and so decides one phase. *)
Definition dla_stock (l : nat) : nat -> R :=
  share_of_stock sale ((1 - shrink (n sale) eps l) * (l / n sale)).

Definition solves_for_dla : Prop :=
  forall order l, In order (orders (n sale)) -> In l (learning_times (n sale) eps) ->
  optimal_prices sale (firstn l order) (dla_stock l) (learned l order).

Definition dla (order : list nat) : list nat :=
  guard sale (b sale)
    (flat_map (fun l => wanted (learned l order) (phase l order)) (learning_times (n sale) eps)).

End Algorithms.
