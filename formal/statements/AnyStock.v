(** The statements of "A guarantee for any amount of stock". *)
From OLP.statements Require Export Samples LearningAsYouGo Rounding.

(** The coin-tossing lemma. W is the demand that the bids of the bag propose for resource i. *)
Definition Coin_tossing_lemma : Prop :=
  forall (sale : Sale) (B : nat) (x : Solution) (bag : list nat) (i : nat) (phi : R -> R),
  let t := length bag in
  let W proposed := sum proposed (fun j => a sale j i) in
  in_range sale ->
  every_stock_is sale B ->
  solves_for_rounding sale x ->
  set_of_bids sale bag ->
  In i (resources sale) ->
  (forall y z, y <= z -> phi y <= phi z) ->
  convex phi \/ demands_are_0_or_1 sale ->
  mean_given_bag x bag (fun proposed => phi (W proposed)) <= mean_of_heads t (B / n sale) phi.

(** The whole-bids lemma. L is the sum of entry j and t - 1 of the others. *)
Definition Whole_bids_lemma : Prop :=
  forall (n B t j : nat) (w : nat -> R) (h : R),
  let others := remove Nat.eq_dec j (seq 0 n) in
  let L drawn := w j + sum drawn w in
  (forall u, In u (seq 0 n) -> 0 <= w u <= 1) ->
  sum (seq 0 n) w <= B ->
  1 <= B <= n ->
  1 <= t <= n ->
  In j (seq 0 n) ->
  mean (draws (t - 1) others) (fun drawn => Rmax 0 (L drawn - h))
    <= mean_H n B t (fun H => Rmax 0 (1 + H - h)).

(** The sample lemma. On average, the first t bids are worth nearly their share of OPT. *)
Definition Sample_lemma : Prop :=
  forall (sale : Sale) (B d t : nat),
  in_range sale ->
  every_stock_is sale B ->
  needs_at_most sale d ->
  1 <= t <= n sale ->
  mean (orders (n sale)) (OPT_so_far sale t) >= alpha (n sale) B d t * (t / n sale) * OPT sale.

(** The guarantee. On average, primal rounding earns the fraction G of the optimum. *)
Definition Guarantee : Prop :=
  forall (sale : Sale) (B d : nat) (x : Solution),
  in_range sale ->
  d >= 1 ->
  needs_at_most sale d ->
  every_stock_is sale B ->
  solves_for_rounding sale x ->
  rounding_earns sale x >= G (n sale) B d (q_general (n sale) B) * OPT sale /\
  (forall t, q_0_or_1 (n sale) B t <= q_general (n sale) B t) /\
  (demands_are_0_or_1 sale ->
     rounding_earns sale x >= G (n sale) B d (q_0_or_1 (n sale) B) * OPT sale).

(** The square-root law. It holds for both forms of G, since the one for 0 or 1 is no smaller. *)
Definition Square_root_law : Prop :=
  forall n B d : nat,
  1 <= B <= n ->
  d >= 1 ->
  G n B d (q_0_or_1 n B) >= G n B d (q_general n B) /\
  G n B d (q_general n B) >= 1 - 7 * sqrt ((1 + ln d) / B).

(** The exact shares. One resource, and either equal rewards, or B high bids and some low ones.
    [fits t] is P(Z_t < B), and [keeps t] is the mean of min(1, c_t / (1 + H_t)). *)
Definition Exact_shares : Prop :=
  forall (sale : Sale) (B : nat) (x : Solution),
  let fits t := mean_Z (n sale) B t (fun Z => indicator (Z < B)) in
  let keeps (t : nat) := mean_H (n sale) B t (fun H => Rmin 1 (t * B / n sale / (1 + H))) in
  let fraction := mean (seq 1 (n sale)) (fun t => keeps t * fits t) in
  m sale = 1%nat ->
  (forall t, In t (bids sale) -> pi sale t > 0 /\ a sale t 0 = 1) ->
  every_stock_is sale B ->
  solves_for_rounding sale x ->
  (forall reward,
     (forall t, In t (bids sale) -> pi sale t = reward) ->
     rounding_earns sale x = mean (seq 1 (n sale)) fits * OPT sale) /\
  (forall delta,
     0 <= delta < 1 ->
     sum (bids sale) (fun t => indicator (pi sale t = 1)) = B ->
     (forall t, In t (bids sale) -> pi sale t = 1 \/ pi sale t <= delta) ->
     fraction * OPT sale <= rounding_earns sale x <= (fraction + delta) * OPT sale).

(** Whatever the bids are, some solution depends only on the set. *)
Definition Solutions_exist : Prop :=
  forall sale : Sale,
  is_stock sale (b sale) ->
  exists x, solves_for_rounding sale x.
