(** Every online algorithm, randomised or not. Theorem 2 is about all of these. *)
From OLP.statements Require Export Sale.

(** What the seller sees of a bid: its reward and its demands, but not its number t. *)
Definition Bid : Type := R * (nat -> R).

Definition shown (sale : Sale) (t : nat) : Bid := (pi sale t, a sale t).

(** A strategy is told n, m and the capacities b. It sees the earlier bids in their order, and the
    present bid. It returns the fraction of that bid which it accepts. *)
Definition Strategy : Type := nat -> nat -> (nat -> R) -> list Bid -> Bid -> R.

(** The bids that arrive before bid t. *)
Fixpoint before (t : nat) (order : list nat) : list nat :=
  match order with
  | [] => []
  | first :: later => if first =? t then [] else first :: before t later
  end.

(** The strategy's decision x_t, when the bids arrive in this order. *)
Definition decision (strategy : Strategy) (sale : Sale) (order : list nat) (t : nat) : R :=
  strategy (n sale) (m sale) (b sale) (map (shown sale) (before t order)) (shown sale t).

(** An algorithm's own random numbers, which we call its seed. They may have any distribution.
    We ask only what is true in every probability space: some functions of the seed have an
    expectation, and it is linear and keeps inequalities. *)
Record Randomness := {
  Seed : Type;
  integrable : (Seed -> R) -> Prop;
  expectation : (Seed -> R) -> R;
  of_constant : forall c, integrable (fun _ => c) /\ expectation (fun _ => c) = c;
  of_combination : forall c f g, integrable f -> integrable g ->
    integrable (fun s => c * f s + g s) /\
    expectation (fun s => c * f s + g s) = c * expectation f + expectation g;
  of_nonnegative : forall f, integrable f -> (forall s, 0 <= f s) -> 0 <= expectation f
}.

(** An algorithm draws its seed, independently of the order, and follows that seed's strategy. *)
Record Algorithm := { randomness : Randomness; strategy_of : Seed randomness -> Strategy }.

(** The instance has this many resources, each of capacity B, and its demands lie in [0, 1]. *)
Definition has_size (sale : Sale) (size : nat) (B : R) : Prop :=
  m sale = size /\ (forall i, b sale i = B) /\ in_range sale.

(** An online algorithm for m resources of capacity B. Each of its decisions has an expectation,
    and on instances of that size it never exceeds a capacity. *)
Definition is_online (algorithm : Algorithm) (m : nat) (B : R) : Prop :=
  (forall n b earlier bid,
   integrable (randomness algorithm) (fun s => strategy_of algorithm s n m b earlier bid)) /\
  (forall s sale order, has_size sale m B -> In order (orders (n sale)) ->
   feasible sale (bids sale) (b sale) (decision (strategy_of algorithm s) sale order)).

(** What it earns in expectation, over its seed and the order. *)
Definition expected_earnings (algorithm : Algorithm) (sale : Sale) : R :=
  expectation (randomness algorithm) (fun s =>
    mean (orders (n sale)) (fun order =>
      value sale (bids sale) (decision (strategy_of algorithm s) sale order))).

(** The definitions leave room for real algorithms. A seed may be drawn from any finite list... *)
Definition Finite_seeds : Prop :=
  forall (A : Type) (seeds : list A) (strategy : A -> Strategy) (m : nat) (B : R),
  seeds <> [] ->
  (forall s sale order, has_size sale m B -> In order (orders (n sale)) ->
   feasible sale (bids sale) (b sale) (decision (strategy s) sale order)) ->
  exists algorithm,
  is_online algorithm m B /\
  forall sale,
  expected_earnings algorithm sale =
  mean seeds (fun s =>
    mean (orders (n sale)) (fun order =>
      value sale (bids sale) (decision (strategy s) sale order))).

(** ... and a strategy may want bids by any rule on the past, and pass them to the capacity guard.
    If it wants every bid, it is greedy. *)
Definition Guarded_rules : Prop :=
  forall is_wanted : nat -> nat -> (nat -> R) -> list Bid -> Bid -> bool,
  exists strategy : Strategy,
  forall sale order, (forall i, b sale i >= 0) -> In order (orders (n sale)) ->
  let wanted t :=
    is_wanted (n sale) (m sale) (b sale) (map (shown sale) (before t order)) (shown sale t) in
  feasible sale (bids sale) (b sale) (decision strategy sale order) /\
  forall t, In t (bids sale) ->
  decision strategy sale order t = indicator (In t (guard sale (b sale) (filter wanted order))).

(** So Theorem 2 is not empty. Greedy is an online algorithm for every size. *)
Definition Greedy_is_online : Prop :=
  forall (m : nat) (B : R),
  B > 0 ->
  exists greedy,
  is_online greedy m B /\
  forall sale, has_size sale m B ->
  expected_earnings greedy sale =
  mean (orders (n sale)) (fun order =>
    value sale (bids sale) (fun t => indicator (In t (guard sale (b sale) order)))).
