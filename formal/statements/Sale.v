(** An instance, its offline program, and its prices.
    Coq has its own use for the word "Instance", so these files call one a sale. *)
From OLP.statements Require Export Chance.

(** There are n bids and m resources. Bid t offers [pi t], and demands [a t i] of resource i,
    whose stock is [b i]. We write [n sale] for the n of a sale, and so on. *)
Record Sale := { n : nat; m : nat; pi : nat -> R; a : nat -> nat -> R; b : nat -> R }.

Notation bids sale := (seq 0 (n sale)).
Notation resources sale := (seq 0 (m sale)).

Section OneSale.
Variable sale : Sale.

(** Rewards are not negative, and demands lie in [0, 1]. *)
Definition in_range : Prop :=
  (forall t, In t (bids sale) -> pi sale t >= 0) /\
  (forall t i, In t (bids sale) -> In i (resources sale) -> 0 <= a sale t i <= 1).

Definition is_stock (stock : nat -> R) : Prop := forall i, In i (resources sale) -> stock i >= 0.

(** What the decisions x earn from some of the bids, and what they use of resource i. *)
Definition value (sample : list nat) (x : nat -> R) : R := sum sample (fun t => pi sale t * x t).

Definition use (sample : list nat) (x : nat -> R) (i : nat) : R :=
  sum sample (fun t => a sale t i * x t).

(** The linear program on some of the bids, with some stock. *)
Definition feasible (sample : list nat) (stock x : nat -> R) : Prop :=
  (forall t, In t sample -> 0 <= x t <= 1) /\
  (forall i, In i (resources sale) -> use sample x i <= stock i).

Definition optimal_solution (sample : list nat) (stock x : nat -> R) : Prop :=
  feasible sample stock x /\
  forall y, feasible sample stock y -> value sample y <= value sample x.

Definition optimum (sample : list nat) (stock : nat -> R) : R :=
  supremum (fun v => exists x, feasible sample stock x /\ v = value sample x).

(** The offline optimum: all the bids, with all the stock. *)
Definition OPT : R := optimum (bids sale) (b sale).

(** A share of the stock, such as (l/n) b. *)
Definition share_of_stock (share : R) : nat -> R := fun i => share * b sale i.

(** Prices are not negative. A bid's cost is p . a_t, and its surplus is what it offers above it. *)
Definition are_prices (p : nat -> R) : Prop := forall i, In i (resources sale) -> p i >= 0.

Definition cost (p : nat -> R) (t : nat) : R := sum (resources sale) (fun i => p i * a sale t i).

Definition surplus (p : nat -> R) (t : nat) : R := pi sale t - cost p t.

(** The dual bound D(p). Optimal prices, or shadow prices, are any that make it least. *)
Definition dual_bound (sample : list nat) (stock p : nat -> R) : R :=
  sum (resources sale) (fun i => p i * stock i) + sum sample (fun t => Rmax 0 (surplus p t)).

Definition optimal_prices (sample : list nat) (stock p : nat -> R) : Prop :=
  are_prices p /\
  forall q, are_prices q -> dual_bound sample stock p <= dual_bound sample stock q.

(** The price rule wants a bid that offers more than it costs. [rule p t] is x_t(p). *)
Definition wants (p : nat -> R) (t : nat) : Prop := pi sale t > cost p t.

Definition rule (p : nat -> R) (t : nat) : R := indicator (wants p t).

(** Assumption 3. At any prices, at most m bids with a positive reward tie. *)
Definition assumption_3 : Prop :=
  forall p, are_prices p ->
  sum (bids sale) (fun t => indicator (pi sale t > 0 /\ pi sale t = cost p t)) <= m sale.

(** The capacity guard goes through the wanted bids, and accepts each that fits in what is left. *)
Fixpoint guard (stock : nat -> R) (wanted : list nat) : list nat :=
  match wanted with
  | [] => []
  | t :: later =>
      if holds (forall i, In i (resources sale) -> a sale t i <= stock i)
      then t :: guard (fun i => stock i - a sale t i) later
      else guard stock later
  end.

End OneSale.
