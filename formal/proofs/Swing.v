(** The N coins still to come can outweigh a central prefix, and then end high.

    The prefix may be behind by about sqrt (N/8), and a high ending is ahead by about sqrt N.
    Rounding both up adds at most 2. From N = 256 on, the total is below 3/2 standard deviations,
    so the bound on the tail applies. For each smaller N, Coq tests whether that is still so, and
    where it is not, counts the outcomes with Pascal's triangle. *)
From Coq Require Import Reals Lra Lia ZArith List.
From OLP.proofs Require Import Binomial BinomialTails.
Import ListNotations.
Open Scope R_scope.

(** * Counting the outcomes *)

Fixpoint add_neighbours (previous : Z) (row : list Z) : list Z :=
  match row with
  | [] => [previous]
  | entry :: rest => (previous + entry)%Z :: add_neighbours entry rest
  end.

(** Entry j is the number of outcomes of N tosses with at least j heads. *)
Fixpoint counts (N : nat) : list Z :=
  match N with
  | O => [1%Z]
  | S N => let row := counts N in add_neighbours (nth 0 row 0%Z) row
  end.

Lemma nth_add_neighbours row : forall previous j,
  (nth j (add_neighbours previous row) 0 = nth j (previous :: row) 0 + nth j row 0)%Z.
Proof.
  induction row as [|entry rest IH]; intros previous [|j]; try apply IH; simpl; lia.
Qed.

Lemma counts_correct N : forall j, IZR (nth j (counts N) 0%Z) = 2 ^ N * at_least N j.
Proof.
  induction N as [|N IH]; intros j.
  - unfold at_least. destruct j as [|[|j]]; simpl; lra.
  - cbn [counts]. rewrite nth_add_neighbours, plus_IZR. destruct j as [|j]; cbn [nth pow].
    + rewrite IH, !at_least_none. lra.
    + rewrite !IH, at_least_step. lra.
Qed.

(** * The swing that is needed *)

(** A high ending has this many heads above k; a central prefix has a lead below [spread]. *)
Definition excess (N : nat) : nat := S (Nat.sqrt (N / 4)).
Definition spread (N : nat) : nat := S (Nat.sqrt (N / 8)).
Definition heads_needed (N : nat) : nat := (N + 2 * excess N + spread N) / 2.

Lemma root_of_quotient N d : (0 < d)%nat ->
  let root := Nat.sqrt (N / d) in (d * (root * root) <= N < d * (S root * S root))%nat.
Proof.
  intros d_positive root.
  pose proof (Nat.sqrt_spec' (N / d)) as root_spec. fold root in root_spec.
  pose proof (Nat.mul_div_le N d ltac:(lia)). pose proof (Nat.mul_succ_div_gt N d ltac:(lia)).
  nia.
Qed.

Lemma heads_needed_spec N :
  (2 * heads_needed N <= N + 2 * excess N + spread N <= 2 * heads_needed N + 1)%nat.
Proof.
  unfold heads_needed. set (total := (N + 2 * excess N + spread N)%nat).
  pose proof (Nat.mul_div_le total 2). pose proof (Nat.mul_succ_div_gt total 2). lia.
Qed.

(** The margin is at most 3/2 standard deviations, said in whole numbers. *)
Definition near (N : nat) : Prop :=
  let x := (2 * heads_needed N - 1 - N)%nat in (4 * (x * x) <= 9 * N)%nat.

Lemma likely_if_near N : (1 <= N)%nat -> near N -> 1 / 32 <= at_least N (heads_needed N).
Proof.
  intros positive is_near.
  assert (above : (N < 2 * heads_needed N)%nat).
  { pose proof (heads_needed_spec N). unfold excess, spread in *. lia. }
  apply tail_at_least_one_in_32; [lia|].
  apply le_INR in is_near. rewrite !mult_INR, !minus_INR, mult_INR in is_near by lia.
  pose proof (sqrt_pos (INR N)). pose proof (sqrt_sqrt _ (pos_INR N)).
  unfold margin. simpl in is_near. nra.
Qed.

Lemma near_if_large N : (256 <= N)%nat -> near N.
Proof.
  intros large. unfold near.
  pose proof (heads_needed_spec N) as needed. unfold excess, spread in needed.
  destruct (root_of_quotient N 4) as [a_small _]; [lia|].
  destruct (root_of_quotient N 8) as [b_small _]; [lia|].
  set (a := Nat.sqrt (N / 4)) in *. set (b := Nat.sqrt (N / 8)) in *.
  set (x := (2 * heads_needed N - 1 - N)%nat).
  assert (x_small : (x <= 2 * a + b + 2)%nat) by lia.
  (* Cauchy and Schwarz, with the weights 8, 3 and 1. *)
  assert (cauchy : forall a b : Z,
    (2 * (2 * a + b + 2) ^ 2 <= 12 * a ^ 2 + 8 * b ^ 2 + 96)%Z).
  { intros u v. pose proof (Z.square_nonneg (3 * u - 4 * v)).
    pose proof (Z.square_nonneg (u - 8)). pose proof (Z.square_nonneg (v - 6)). lia. }
  pose proof (cauchy (Z.of_nat a) (Z.of_nat b)).
  pose proof (Nat.mul_le_mono _ _ _ _ x_small x_small).
  lia.
Qed.

Definition settled (N : nat) : bool :=
  let x := (2 * heads_needed N - 1 - N)%nat in
  if 4 * (x * x) <=? 9 * N then true
  else (2 ^ Z.of_nat N <=? 32 * nth (heads_needed N) (counts N) 0)%Z.

Lemma small_cases_settled : forallb settled (seq 2 254) = true.
Proof. vm_compute. reflexivity. Qed.

Lemma heads_needed_likely N : (2 <= N)%nat -> 1 / 32 <= at_least N (heads_needed N).
Proof.
  intros two_coins. destruct (le_lt_dec 256 N) as [large|small].
  - apply likely_if_near; [lia|]. now apply near_if_large.
  - assert (is_settled : settled N = true).
    { apply (proj1 (forallb_forall _ _) small_cases_settled), in_seq. lia. }
    unfold settled in is_settled. destruct (_ <=? _)%nat eqn:is_near in is_settled.
    + apply likely_if_near; [lia|now apply Nat.leb_le].
    + apply Z.leb_le, IZR_le in is_settled.
      rewrite mult_IZR, counts_correct, <- pow_IZR in is_settled.
      pose proof (pow_lt 2 N ltac:(lra)). nra.
Qed.

(** With probability 1/32, the N coins lead by at least 2 h + y - 1. That makes up for any prefix
    that is behind by less than y, and leaves a lead of 2 h. *)
Theorem swing N : (2 <= N)%nat -> exists h y j : nat,
  (N <= 4 * (h * h) /\ N <= 8 * (y * y) /\ 2 * j + 1 = N + 2 * h + y)%nat /\ 1 / 32 <= at_least N j.
Proof.
  intros two_coins.
  pose proof (heads_needed_spec N) as needed.
  set (y := (2 * heads_needed N + 1 - N - 2 * excess N)%nat).
  exists (excess N), y, (heads_needed N). split; [|now apply heads_needed_likely].
  assert (wider : (spread N <= y)%nat) by lia.
  pose proof (Nat.mul_le_mono _ _ _ _ wider wider).
  destruct (root_of_quotient N 4) as [_ excess_large]; [lia|]. fold (excess N) in excess_large.
  destruct (root_of_quotient N 8) as [_ spread_large]; [lia|]. fold (spread N) in spread_large.
  lia.
Qed.
