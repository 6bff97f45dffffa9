(** The statement of "Whole decisions". Bids have one option here. *)
From OLP.statements Require Export Sale.

(** The best that whole decisions can earn offline. *)
Definition OPT_whole (sale : Sale) : R :=
  supremum (fun v => exists x,
    feasible sale (bids sale) (b sale) x /\ (forall t, x t = 0 \/ x t = 1) /\
    v = value sale (bids sale) x).

(** Rounding down. Each resource has room for B of any demand for it. *)
Definition Rounding_down : Prop :=
  forall (sale : Sale) (B : R),
  B > 0 ->
  is_stock sale (b sale) ->
  (forall t, In t (bids sale) -> pi sale t >= 0) ->
  (forall t i, In t (bids sale) -> In i (resources sale) -> 0 <= B * a sale t i <= b sale i) ->
  OPT_whole sale >= (1 - m sale / B) * OPT sale.
