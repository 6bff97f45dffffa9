(** The statements of "Shadow prices decide which bids to accept". *)
From OLP.statements Require Export Algorithms.

(** Strong duality. The optimum is attained, and optimal prices close the gap. *)
Definition Strong_duality : Prop :=
  forall (sale : Sale) (sample : list nat) (stock : nat -> R),
  NoDup sample ->
  is_stock sale stock ->
  exists x p,
    optimal_solution sale sample stock x /\
    value sale sample x = optimum sale sample stock /\
    optimal_prices sale sample stock p /\
    dual_bound sale sample stock p = optimum sale sample stock.

(** Lemma 1. At optimal prices p, the price rule is nearly an optimal solution x. *)
Definition Lemma_1 : Prop :=
  forall (sale : Sale) (p x : nat -> R),
  let u := use sale (bids sale) (rule sale p) in
  in_range sale ->
  optimal_prices sale (bids sale) (b sale) p ->
  optimal_solution sale (bids sale) (b sale) x ->
  (forall t, In t (bids sale) -> pi sale t = 0 -> x t = 0) ->
  (forall t, In t (bids sale) -> rule sale p t <= x t) /\
  (forall i, In i (resources sale) -> u i <= b sale i) /\
  (assumption_3 sale ->
     sum (bids sale) (fun t => indicator (rule sale p t <> x t)) <= m sale /\
     forall i, In i (resources sale) -> p i > 0 -> u i >= b sale i - m sale).

(** Draw k numbers in turn. Each has only finitely many values to avoid, given those before it,
    and then the claim holds. For uniform draws that has probability 1: a step left to you. *)
Fixpoint almost_surely (k : nat) (claim : list R -> Prop) : Prop :=
  match k with
  | O => claim []
  | S k => exists avoid : list R,
           forall u, ~ In u avoid -> almost_surely k (fun later => claim (u :: later))
  end.

(** Noise. It gives Assumption 3, and costs at most the fraction eta. *)
Definition Noise : Prop :=
  forall (sale : Sale) (eta : R),
  eta > 0 ->
  almost_surely (n sale) (fun U => assumption_3 (with_noise sale eta (fun t => nth t U 0))) /\
  forall (U x : nat -> R) (c : R),
    let noisy := with_noise sale eta U in
    (forall t, In t (bids sale) -> pi sale t >= 0) ->
    is_stock sale (b sale) ->
    (forall t, In t (bids sale) -> 0 <= U t <= 1 /\ 0 <= x t) ->
    c <= 1 ->
    value noisy (bids sale) x >= c * OPT noisy ->
    value sale (bids sale) x >= (c - eta) * OPT sale.
