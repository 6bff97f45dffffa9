(** The construction, pair by pair. A solution that accepts V_i fours and r_i bids for w_i puts
    either V_i or r_i on each resource, and one resource has the larger of the two from every pair.
    So it is feasible exactly when the sum of max (V_i, r_i) is at most B. *)
From OLP.proofs Require Export Tosses.

(** Any string of z bits names a resource. *)
Lemma resource_with_bits z : forall bit : nat -> bool,
  exists resource, (resource < 2 ^ z)%nat /\
  forall i, (i < z)%nat -> Nat.testbit resource i = bit i.
Proof.
  induction z as [|z IH]; intros bit.
  - exists O. split; [simpl|]; lia.
  - destruct (IH (fun i => bit (S i))) as (higher & small & higher_bits).
    exists (2 * higher + Nat.b2n (bit O))%nat. split.
    + destruct (bit O); simpl; lia.
    + intros [|i] position; [apply Nat.testbit_0_r|].
      rewrite Nat.testbit_succ_r. apply higher_bits. lia.
Qed.

Lemma places_eq tau : INR (places tau) = 4 * tau ^ 2.
Proof. unfold places. rewrite mult_INR, pow_INR. simpl. lra. Qed.

Section Construction.
Variables (z tau : nat) (threes : list nat).
Let sale := construction z tau threes.
Let K := INR (places tau).

Definition w_bids (i : nat) : list nat := twos tau i ++ coin_bids tau i.

(** * Which bid is which *)

Lemma in_pair i t : In t (fours tau i) \/ In t (w_bids i) ->
  (i * pair_size tau <= t < i * pair_size tau + pair_size tau)%nat.
Proof. unfold w_bids, fours, twos, coin_bids, pair_size. rewrite in_app_iff, !in_seq. lia. Qed.

Lemma pair_of i t : In t (fours tau i) \/ In t (w_bids i) -> (t / pair_size tau = i)%nat.
Proof.
  intros between%in_pair. symmetry. apply Nat.div_unique with (t - i * pair_size tau)%nat; lia.
Qed.

Lemma pair_in_bids i t :
  In i (seq 0 z) -> In t (fours tau i) \/ In t (w_bids i) -> In t (bids sale).
Proof. intros pair%in_seq between%in_pair. apply in_seq. simpl. nia. Qed.

Lemma two_is_w i t : In t (twos tau i) -> In t (w_bids i).
Proof. intros two. apply in_or_app. now left. Qed.

Lemma coin_is_w i t : In t (coin_bids tau i) -> In t (w_bids i).
Proof. intros coin. apply in_or_app. now right. Qed.

Lemma w_not_four i t : In t (w_bids i) -> ~ In t (fours tau i).
Proof. unfold w_bids, fours, twos, coin_bids. rewrite in_app_iff, !in_seq. lia. Qed.

Lemma coin_not_two i t : In t (coin_bids tau i) -> ~ In t (twos tau i).
Proof. unfold twos, coin_bids. rewrite !in_seq. lia. Qed.

Hint Resolve two_is_w coin_is_w w_not_four coin_not_two : core.

Lemma reward_of_four i t : In t (fours tau i) -> pi sale t = 4.
Proof. intros four. simpl. now rewrite (pair_of i), holds_true by auto. Qed.

Lemma reward_of_two i t : In t (twos tau i) -> pi sale t = 2.
Proof. intros two. simpl. now rewrite (pair_of i), holds_false, holds_true by auto. Qed.

Lemma reward_of_coin i t :
  In t (coin_bids tau i) -> pi sale t = if holds (In t threes) then 3 else 1.
Proof. intros coin. simpl. now rewrite (pair_of i), holds_false, holds_false by auto. Qed.

Lemma demand_of_four i t resource :
  In t (fours tau i) -> a sale t resource = if Nat.testbit resource i then 1 else 0.
Proof.
  intros four. simpl. rewrite (pair_of i), holds_true by auto.
  destruct Nat.testbit; [now apply indicator_true | now apply indicator_false].
Qed.

Lemma demand_of_w i t resource :
  In t (w_bids i) -> a sale t resource = if Nat.testbit resource i then 0 else 1.
Proof.
  intros for_w. simpl. rewrite (pair_of i), holds_false by auto.
  destruct Nat.testbit; [now apply indicator_false | now apply indicator_true].
Qed.

Lemma reward_positive t : 0 < pi sale t.
Proof. simpl. do 3 (destruct holds; [lra|]). lra. Qed.

Lemma demand_range t resource : 0 <= a sale t resource <= 1.
Proof. simpl. destruct holds; apply indicator_range. Qed.

(** * Sums, pair by pair *)

Lemma sum_by_pairs f :
  sum (bids sale) f = sum (seq 0 z) (fun i => sum (fours tau i) f + sum (w_bids i) f).
Proof.
  simpl. clear sale. induction z as [|last IH]; [reflexivity|].
  rewrite sum_seq_last, <- IH, Nat.mul_succ_l, seq_app, <- !sum_app. do 2 f_equal.
  unfold pair_size at 2. now rewrite !seq_app, <- app_assoc, !Nat.add_assoc.
Qed.

Lemma value_by_pairs x :
  value sale (bids sale) x =
  sum (seq 0 z) (fun i => 4 * sum (fours tau i) x + value sale (w_bids i) x).
Proof.
  unfold value. rewrite sum_by_pairs. apply sum_ext. intros i _. f_equal.
  rewrite <- sum_scale. apply sum_ext. intros t four. now rewrite (reward_of_four i).
Qed.

Lemma use_by_pairs x resource :
  use sale (bids sale) x resource =
  sum (seq 0 z) (fun i => if Nat.testbit resource i then sum (fours tau i) x else sum (w_bids i) x).
Proof.
  unfold use. rewrite sum_by_pairs. apply sum_ext. intros i _.
  rewrite (sum_ext (fours tau i) _ (fun t => (if Nat.testbit resource i then 1 else 0) * x t))
    by (intros t four; now rewrite (demand_of_four i)).
  rewrite (sum_ext (w_bids i) _ (fun t => (if Nat.testbit resource i then 0 else 1) * x t))
    by (intros t for_w; now rewrite (demand_of_w i)).
  rewrite !sum_scale. destruct Nat.testbit; lra.
Qed.

Theorem places_suffice x : feasible sale (bids sale) (b sale) x ->
  sum (seq 0 z) (fun i => Rmax (sum (fours tau i) x) (sum (w_bids i) x)) <= z * K.
Proof.
  intros [_ fits].
  destruct (resource_with_bits z (fun i => holds (sum (w_bids i) x <= sum (fours tau i) x)))
    as (fullest & is_resource & its_bits).
  apply Rle_trans with (use sale (bids sale) x fullest); [|apply fits, in_seq; simpl; lia].
  rewrite use_by_pairs. apply sum_le. intros i pair%in_seq. rewrite its_bits by lia.
  destruct (holds_spec (sum (w_bids i) x <= sum (fours tau i) x)); apply Rmax_lub; lra.
Qed.

(** The bids for w_i are tau twos, q threes and 2K - q ones. *)
Lemma sum_by_reward i (g : R -> R) :
  let q := count_threes tau threes i in
  sum (w_bids i) (fun t => g (pi sale t)) = tau * g 2 + q * g 3 + (2 * K - q) * g 1.
Proof.
  unfold w_bids, count_threes. cbv zeta. rewrite sum_app.
  rewrite (sum_ext (twos tau i) _ (fun _ => g 2)) by (intros t two; now rewrite (reward_of_two i)).
  rewrite (sum_ext (coin_bids tau i) _ (fun t => g 1 + indicator (In t threes) * (g 3 - g 1))).
  - rewrite sum_plus, sum_scale_r, !sum_const. unfold twos, coin_bids at 1.
    rewrite !seq_length, mult_INR. simpl (INR 2). fold K. ring.
  - intros t coin. rewrite (reward_of_coin i) by assumption. unfold indicator. destruct holds; lra.
Qed.

Lemma count_threes_range i : 0 <= count_threes tau threes i <= 2 * K.
Proof.
  split; [apply sum_nonneg; intros; apply indicator_range|].
  apply Rle_trans with (sum (coin_bids tau i) (fun _ => 1)).
  - apply sum_le. intros. apply indicator_range.
  - unfold coin_bids. rewrite sum_const, seq_length, mult_INR. simpl (INR 2). fold K. lra.
Qed.

Lemma sum_all_fours i : sum (fours tau i) (fun _ => 1) = K.
Proof. unfold fours. rewrite sum_const, seq_length. apply Rmult_1_r. Qed.

End Construction.
