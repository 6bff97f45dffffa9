(** The lower bound: the construction, Claim 1, Lemma 11 and Theorem 2. *)
From OLP.statements Require Export Online.

(** Every outcome of tossing some coins, once each. An outcome lists the coins that show heads. *)
Fixpoint tosses (coins : list nat) : list (list nat) :=
  match coins with
  | [] => [[]]
  | coin :: others => map (cons coin) (tosses others) ++ tosses others
  end.

(** [places] is K = 4 tau^2. A pair has K fours, tau twos and 2K coin bids, numbered in
    that sequence, one pair after another. [seq start k] lists k numbers, from start on. *)
Definition places (tau : nat) : nat := 4 * tau ^ 2.
Definition pair_size (tau : nat) : nat := places tau + tau + 2 * places tau.

Definition fours (tau i : nat) := seq (i * pair_size tau) (places tau).
Definition twos (tau i : nat) := seq (i * pair_size tau + places tau) tau.
Definition coin_bids (tau i : nat) := seq (i * pair_size tau + places tau + tau) (2 * places tau).

Definition all_coin_bids (z tau : nat) : list nat := flat_map (coin_bids tau) (seq 0 z).

(** The construction, when the coin bids in [threes] offer 3, and the others 1. Bid t is of pair
    i = t / pair_size, rounded down. A four is for v_i, the resources whose i-th bit is 1. Any other
    bid is for w_i, the rest. *)
Definition construction (z tau : nat) (threes : list nat) : Sale :=
  let pair_of t := (t / pair_size tau)%nat in
  {| n := z * pair_size tau;
     m := 2 ^ z;
     b := fun _ => z * places tau;
     pi := fun t =>
       if holds (In t (fours tau (pair_of t))) then 4
       else if holds (In t (twos tau (pair_of t))) then 2
       else if holds (In t threes) then 3 else 1;
     a := fun t resource =>
       if holds (In t (fours tau (pair_of t)))
       then indicator (Nat.testbit resource (pair_of t) = true)
       else indicator (Nat.testbit resource (pair_of t) = false) |}.

(** r_i, the bids for w_i that the solution x accepts; and q_i, the threes of pair i. *)
Definition accepted_w (tau : nat) (x : nat -> R) (i : nat) : R :=
  sum (twos tau i ++ coin_bids tau i) x.

Definition count_threes (tau : nat) (threes : list nat) (i : nat) : R :=
  sum (coin_bids tau i) (fun t => indicator (In t threes)).

(** e_i, the wrong answers: twos accepted if q_i >= K, and twos refused if q_i <= K - tau. *)
Definition wrong_answers (tau : nat) (threes : list nat) (x : nat -> R) (i : nat) : R :=
  let q := count_threes tau threes i in
  indicator (q >= places tau) * sum (twos tau i) x +
  indicator (q <= places tau - tau) * sum (twos tau i) (fun t => 1 - x t).

(** Claim 1. Whatever the coins show, OPT is at most 7B, and a solution loses at least 1 for each
    place that it moves and for each wrong answer. [Rabs] is the absolute value. *)
Definition Claim_1 : Prop :=
  forall (z tau : nat) (threes : list nat),
  z >= 1 ->
  tau >= 1 ->
  let sale := construction z tau threes in
  let K := 4 * tau ^ 2 in
  let B := z * K in
  OPT sale <= 7 * B /\
  forall x, feasible sale (bids sale) (b sale) x ->
  let r := accepted_w tau x in
  let e := wrong_answers tau threes x in
  OPT sale - value sale (bids sale) x >= sum (seq 0 z) (fun i => Rabs (r i - K) + e i) /\
  forall eps, value sale (bids sale) x >= (1 - eps) * OPT sale ->
  sum (seq 0 z) (fun i => Rabs (r i - K)) <= 7 * eps * B.

(** Lemma 11. Of 2k coins, the first r show the heads in [prefix], and the others those in [rest].
    The prefix is open if it leaves both a high and a low number of heads q likely enough. *)
Definition Lemma_11 : Prop :=
  forall k r : nat,
  k >= 2 ->
  r <= k ->
  let others := tosses (seq r (2 * k - r)) in
  let q prefix rest : R := length (prefix ++ rest) in
  let is_open prefix :=
    chance others (fun rest => q prefix rest >= k + 1 / 2 * sqrt k) >= 1 / 32 /\
    chance others (fun rest => q prefix rest <= k - 1 / 2 * sqrt k) >= 1 / 32 in
  chance (tosses (seq 0 r)) is_open >= 1 / 5.

(** Every resource has a bid that demands a whole unit of it. *)
Definition largest_demands_are_1 (sale : Sale) : Prop :=
  forall i, In i (resources sale) -> exists t, In t (bids sale) /\ a sale t i = 1.

(** Theorem 2. Every online algorithm has an instance on which it loses; and at the sizes of the
    construction, it loses on average over the coins. [Nat.log2] rounds down. *)
Definition Theorem_2 : Prop :=
  forall (m : nat) (B : R) (algorithm : Algorithm),
  m >= 2 ->
  B > 0 ->
  is_online algorithm m B ->
  let z := Nat.log2 m in
  (exists sale,
   has_size sale m B /\ largest_demands_are_1 sale /\ OPT sale > 0 /\
   expected_earnings algorithm sale <= (1 - Rmin 1 (sqrt (z / B)) / 8960) * OPT sale) /\
  (forall tau : nat, m = (2 ^ z)%nat -> B = 4 * z * tau ^ 2 ->
   let loss sale := OPT sale - expected_earnings algorithm sale in
   mean (tosses (all_coin_bids z tau)) (fun threes => loss (construction z tau threes))
   >= sqrt (z * B) / 640).
