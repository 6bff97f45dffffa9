(** Arrivals with options. Each word of Sale.v and Algorithms.v that speaks of bids is defined
    afresh here. The learning times, the phases, the shrink and a solver are as before. *)
From OLP.statements Require Import Algorithms.

(** There are n arrivals, m resources and k options. Option j of arrival t pays [f t j], and
    demands [g t j i] of resource i, whose stock is [b i]. Option 0 is refusal. *)
Record Sale_with_options :=
  { n : nat; m : nat; k : nat; f : nat -> nat -> R; g : nat -> nat -> nat -> R; b : nat -> R }.

Notation arrivals sale := (seq 0 (n sale)).
Notation resources sale := (seq 0 (m sale)).
Notation options sale := (seq 0 (S (k sale))). (* 0, 1, ..., k *)

(** Which of 0, 1, ..., j has the largest score. A tie goes to the lowest number. *)
Fixpoint first_best (score : nat -> R) (j : nat) : nat :=
  match j with
  | O => O
  | S i => if holds (score j > score (first_best score i)) then j else first_best score i
  end.

Section OneSale.
Variable sale : Sale_with_options.

(** Refusal pays nothing and uses nothing. Rewards and demands are not negative, and no demand for
    resource i is above [top i]. Except in Corollary 1, that is 1. *)
Definition in_range_up_to (top : nat -> R) : Prop :=
  (forall t, f sale t 0 = 0 /\ forall i, g sale t 0 i = 0) /\
  (forall t j, In t (arrivals sale) -> In j (options sale) -> f sale t j >= 0) /\
  (forall t j i, In t (arrivals sale) -> In j (options sale) -> In i (resources sale) ->
     0 <= g sale t j i <= top i).

Definition in_range : Prop := in_range_up_to (fun _ => 1).

Definition is_stock (stock : nat -> R) : Prop := forall i, In i (resources sale) -> stock i >= 0.

(** * The program. [x t j] is how much of option j arrival t gets, and [x t 0] is what is refused *)

Definition value (sample : list nat) (x : nat -> nat -> R) : R :=
  sum sample (fun t => sum (options sale) (fun j => f sale t j * x t j)).

Definition use (sample : list nat) (x : nat -> nat -> R) (i : nat) : R :=
  sum sample (fun t => sum (options sale) (fun j => g sale t j i * x t j)).

Definition feasible (sample : list nat) (stock : nat -> R) (x : nat -> nat -> R) : Prop :=
  (forall t j, In t sample -> In j (options sale) -> 0 <= x t j) /\
  (forall t, In t sample -> sum (options sale) (x t) = 1) /\
  (forall i, In i (resources sale) -> use sample x i <= stock i).

Definition optimal_solution (sample : list nat) (stock : nat -> R) (x : nat -> nat -> R) : Prop :=
  feasible sample stock x /\
  forall y, feasible sample stock y -> value sample y <= value sample x.

Definition optimum (sample : list nat) (stock : nat -> R) : R :=
  supremum (fun v => exists x, feasible sample stock x /\ v = value sample x).

Definition share_of_stock (share : R) : nat -> R := fun i => share * b sale i.

Definition OPT : R := optimum (arrivals sale) (b sale).

(** OPT_j, the optimum of the first j arrivals with the stock (j/n) b. *)
Definition OPT_so_far (j : nat) (order : list nat) : R :=
  optimum (firstn j order) (share_of_stock (j / n sale)).

(** * Prices *)

Definition are_prices (p : nat -> R) : Prop := forall i, In i (resources sale) -> p i >= 0.

Definition cost (p : nat -> R) (t j : nat) : R :=
  sum (resources sale) (fun i => p i * g sale t j i).

Definition surplus (p : nat -> R) (t j : nat) : R := f sale t j - cost p t j.

(** The price rule chooses the option of largest surplus. [rule p t j] is 1 for that option. *)
Definition choice (p : nat -> R) (t : nat) : nat := first_best (surplus p t) (k sale).

Definition rule (p : nat -> R) (t j : nat) : R := indicator (j = choice p t).

Definition best_surplus (p : nat -> R) (t : nat) : R := surplus p t (choice p t).

Definition dual_bound (sample : list nat) (stock p : nat -> R) : R :=
  sum (resources sale) (fun i => p i * stock i) + sum sample (best_surplus p).

Definition optimal_prices (sample : list nat) (stock p : nat -> R) : Prop :=
  are_prices p /\
  forall q, are_prices q -> dual_bound sample stock p <= dual_bound sample stock q.

(** * Ties *)

(** An arrival's choices are refusal and its options with a positive reward. It is tied if two of
    its choices share the best surplus. *)
Definition is_choice (t j : nat) : Prop := j = O \/ f sale t j > 0.

Definition tied (p : nat -> R) (t : nat) : Prop :=
  exists l j, (l < j <= k sale)%nat /\ is_choice t l /\ is_choice t j /\
              surplus p t l = best_surplus p t /\ surplus p t j = best_surplus p t.

Definition ties (sample : list nat) (p : nat -> R) : R :=
  sum sample (fun t => indicator (tied p t)).

Definition assumption_3 : Prop := forall p, are_prices p -> ties (arrivals sale) p <= m sale.

(** * DLA. The pair (t, j) is the sale of option j to arrival t *)

Fixpoint guard (stock : nat -> R) (wanted : list (nat * nat)) : list (nat * nat) :=
  match wanted with
  | [] => []
  | (t, j) :: later =>
      if holds (forall i, In i (resources sale) -> g sale t j i <= stock i)
      then (t, j) :: guard (fun i => stock i - g sale t j i) later
      else guard stock later
  end.

Definition dla_stock (eps : R) (l : nat) : nat -> R :=
  share_of_stock ((1 - shrink (n sale) eps l) * (l / n sale)).

Definition solves_for_dla (eps : R) (solver : Solver) : Prop :=
  forall order l, In order (orders (n sale)) -> In l (learning_times (n sale) eps) ->
  optimal_prices (firstn l order) (dla_stock eps l) (learned solver l order).

Definition dla_wants (eps : R) (solver : Solver) (order : list nat) : list (nat * nat) :=
  flat_map (fun l => map (fun t => (t, choice (learned solver l order) t)) (phase l order))
    (learning_times (n sale) eps).

Definition dla (eps : R) (solver : Solver) (order : list nat) : list (nat * nat) :=
  guard (b sale) (dla_wants eps solver order).

Definition earnings (sold : list (nat * nat)) : R := sum sold (fun '(t, j) => f sale t j).

End OneSale.

(** * Noise. Each option's reward is multiplied by its own 1 + eta U *)

Definition with_noise (sale : Sale_with_options) (eta : R) (U : nat -> nat -> R) :=
  {| n := n sale; m := m sale; k := k sale; g := g sale; b := b sale;
     f := fun t j => f sale t j * (1 + eta * U t j) |}.

(** The seller decides by the sale [seen], and is paid by the true one. *)
Definition ties_are_broken (sale seen : Sale_with_options) (eps : R) : Prop :=
  assumption_3 seen /\
  (seen = sale \/
   exists eta U,
     0 < eta <= eps / 2 /\ (forall t j, 0 <= U t j <= 1) /\ seen = with_noise sale eta U).
