(** Every two is answered wrongly, on average, by at least 1/2 * 1/5 * 1/32.

    In at least half of the orders, at most K of its pair's coin bids come before it. Fix such an
    order, and toss first the coins that come before the two. They settle the answer, and by
    Lemma 11 they are open with probability 1/5. Then toss the others. After an open prefix, each
    answer is wrong with probability 1/32. *)
From OLP.proofs Require Export Orders MovedPlaces.
From OLP.proofs Require Import OpenPrefix.

(** * Counting the members of a list that are in another *)

Definition among (some : list nat) (t : nat) : bool := holds (In t some).

Lemma among_spec some t : among some t = true <-> In t some.
Proof. unfold among. now destruct (holds_spec (In t some)). Qed.

Lemma count_among some l :
  INR (length (filter (among some) l)) = sum l (fun t => indicator (In t some)).
Proof.
  rewrite <- (Rmult_1_r (INR _)), <- sum_const. unfold among.
  rewrite (sum_filter l (fun t => In t some)). apply sum_ext. intros. lra.
Qed.

Lemma count_common l l' :
  NoDup l -> NoDup l' -> length (filter (among l) l') = length (filter (among l') l).
Proof.
  intros distinct distinct'. apply Permutation_length, NoDup_Permutation; auto using NoDup_filter.
  intros t. rewrite !filter_In, !among_spec. tauto.
Qed.

Lemma length_in_two_parts (test : nat -> bool) l :
  length l = (length (filter test l) + length (filter (fun t => negb (test t)) l))%nat.
Proof. induction l as [|t l IH]; simpl; [|destruct (test t); simpl]; lia. Qed.

Lemma count_in_two_parts (counted test : nat -> bool) l :
  length (filter counted l) =
  (length (filter counted (filter test l)) +
   length (filter counted (filter (fun t => negb (test t)) l)))%nat.
Proof.
  induction l as [|t l IH]; [reflexivity|].
  simpl. destruct (test t); simpl; destruct (counted t); simpl; lia.
Qed.

(** * Reversing the order *)

Lemma before_split t earlier later : ~ In t earlier -> before t (earlier ++ t :: later) = earlier.
Proof.
  induction earlier as [|first others IH]; simpl; intros fresh; [now rewrite Nat.eqb_refl|].
  destruct (Nat.eqb_spec first t); [tauto|]. f_equal. tauto.
Qed.

(** No bid comes before t both in an order and in its reverse. *)
Lemma before_or_after t u order :
  NoDup order -> In t order -> In u (before t order) -> ~ In u (before t (rev order)).
Proof.
  intros distinct (earlier & later & ->)%in_split.
  pose proof (NoDup_remove_2 _ _ _ distinct) as once. rewrite in_app_iff in once.
  rewrite rev_app_distr. simpl. rewrite <- app_assoc. simpl.
  rewrite !before_split, <- in_rev by (rewrite <- ?in_rev; tauto).
  intros (one & other & ->)%in_split again. rewrite <- app_assoc in distinct.
  apply NoDup_remove_2 in distinct. apply distinct. rewrite !in_app_iff. simpl. tauto.
Qed.

Lemma mean_reversed n f : mean (orders n) (fun order => f (rev order)) = mean (orders n) f.
Proof.
  apply (mean_rearranged n _ (@rev nat) (@rev nat)); [apply seq_NoDup | apply seq_length |].
  intros order _. split; [apply Permutation_sym, Permutation_rev | apply rev_involutive].
Qed.

(** Of 2K other bids, at most K come before t in the order, or else in its reverse. *)
Theorem often_early n t K others : In t (seq 0 n) -> length others = (2 * K)%nat ->
  1 / 2 <= chance (orders n) (fun order =>
    (length (filter (among (before t order)) others) <= K)%nat).
Proof.
  intros is_bid size. unfold chance.
  set (seen order := length (filter (among (before t order)) others)).
  set (early order := indicator (seen order <= K)%nat).
  enough (1 <= mean (orders n) (fun order => early order + early (rev order))) as one_of_two.
  { rewrite mean_plus, (mean_reversed n early) in one_of_two.
    change (1 / 2 <= mean (orders n) early). lra. }
  apply mean_at_least; [auto|]. intros order possible.
  assert (shared : (seen order + seen (rev order) <= 2 * K)%nat).
  { apply INR_le. unfold seen.
    rewrite plus_INR, !count_among, <- size, <- sum_plus, <- (Rmult_1_r (INR _)), <- sum_const.
    apply sum_le. intros u _.
    destruct (indicator_cases (In u (before t order))) as [[earlier ->] | [_ ->]].
    - rewrite indicator_false; [lra|].
      apply before_or_after; [apply (order_NoDup possible) | | easy].
      now rewrite (order_perm possible).
    - rewrite Rplus_0_l. apply indicator_range. }
  unfold early.
  destruct (indicator_cases (seen order <= K)%nat) as [[? ->] | [? ->]],
    (indicator_cases (seen (rev order) <= K)%nat) as [[? ->] | [? ->]]; lra || lia.
Qed.

(** * One two *)

Lemma all_coin_bids_NoDup z tau : NoDup (all_coin_bids z tau).
Proof.
  unfold all_coin_bids. induction (seq_NoDup z 0) as [|i pairs fresh _ IH]; simpl; [constructor|].
  assert (apart : forall t, In t (coin_bids tau i) -> ~ In t (flat_map (coin_bids tau) pairs)).
  { intros t coin%coin_is_w (j & other & again%coin_is_w)%in_flat_map.
    rewrite <- (pair_of tau j t), (pair_of tau i t) in other; auto. }
  assert (distinct : NoDup (coin_bids tau i)) by apply seq_NoDup.
  induction distinct as [|t coins new _ others]; simpl in *; [assumption|].
  constructor; [|auto]. rewrite in_app_iff. specialize (apart t). tauto.
Qed.

Section OneTwo.
Variables (z tau i : nat).
Hypotheses (tau_large : tau >= 1) (is_pair : In i (seq 0 z)).
Let K := places tau.
Let coins := all_coin_bids z tau.
Let count (some : list nat) : nat := length (filter (among (coin_bids tau i)) some).

(** By how much the answer x is wrong, if the pair has q threes. *)
Definition wrong_by (q x : R) : R := indicator (q >= K) * x + indicator (q <= K - tau) * (1 - x).

Lemma wrong_by_nonneg q x : 0 <= x <= 1 -> 0 <= wrong_by q x.
Proof.
  intros fraction. unfold wrong_by.
  pose proof (indicator_range (q >= K)). pose proof (indicator_range (q <= K - tau)). nra.
Qed.

Lemma half_root_of_places : 1 / 2 * sqrt K = tau.
Proof.
  unfold K. rewrite places_eq. replace (4 * tau ^ 2) with ((2 * tau) ^ 2) by ring.
  rewrite sqrt_pow2; lra.
Qed.

(** After an open prefix, x P_high + (1 - x) P_low >= 1/32. *)
Lemma either_answer_is_risky r seen later x :
  count later = (2 * K - r)%nat -> 0 <= x <= 1 ->
  1 / 32 * indicator (open_after K r seen)
  <= mean (tosses later) (fun rest => wrong_by (seen + count rest) x).
Proof.
  intros to_come fraction.
  destruct (indicator_cases (open_after K r seen)) as [[[high low] ->] | [_ ->]].
  2: { rewrite Rmult_0_r. apply mean_nonneg. intros. now apply wrong_by_nonneg. }
  unfold ends_high, ends_low in *. unfold count in to_come.
  rewrite <- to_come, <- mean_heads_among, half_root_of_places in high, low.
  apply Rle_trans with
    (x * mean (tosses later) (fun rest => indicator (seen + count rest >= K + tau)) +
     (1 - x) * mean (tosses later) (fun rest => indicator (seen + count rest <= K - tau))).
  - unfold count. nra.
  - rewrite <- !mean_scale, <- mean_plus. apply mean_le. intros rest _. unfold wrong_by.
    pose proof (indicator_le (seen + count rest >= K + tau) (seen + count rest >= K) ltac:(lra)).
    nra.
Qed.

Lemma count_threes_eq threes : In threes (tosses coins) -> count_threes tau threes i = count threes.
Proof.
  intros possible. unfold count_threes, count.
  rewrite count_common, count_among; [reflexivity | apply seq_NoDup |].
  apply (heads_NoDup coins); [apply all_coin_bids_NoDup | assumption].
Qed.

Lemma count_coins (test : nat -> bool) :
  count (filter test coins) = length (filter test (coin_bids tau i)).
Proof.
  pose proof (all_coin_bids_NoDup z tau) as distinct.
  apply Permutation_length, NoDup_Permutation; [| apply NoDup_filter, seq_NoDup |].
  - now do 2 apply NoDup_filter.
  - intros t. rewrite !filter_In, among_spec.
    enough (In t (coin_bids tau i) -> In t coins) by tauto.
    intros coin. apply in_flat_map. now exists i.
Qed.

(** The answer depends only on the coins that are [seen], and at most K of those are the pair's. *)
Theorem early_answer_is_wrong (seen : nat -> bool) (answer : list nat -> R) :
  (forall threes, 0 <= answer threes <= 1) ->
  (length (filter seen (coin_bids tau i)) <= K)%nat ->
  1 / 5 * (1 / 32) <=
  mean (tosses coins) (fun threes =>
    wrong_by (count_threes tau threes i) (answer (filter seen threes))).
Proof.
  intros fraction early. set (r := length (filter seen (coin_bids tau i))) in early.
  set (unseen t := negb (seen t)).
  set (wrong prefix rest := wrong_by (count prefix + count rest) (answer prefix)).
  rewrite (mean_ext _ _ (fun threes => wrong (filter seen threes) (filter unseen threes))).
  2: { intros threes possible. unfold wrong. rewrite count_threes_eq, <- plus_INR by assumption.
       do 2 f_equal. apply count_in_two_parts. }
  unfold unseen. rewrite (mean_in_two_rounds seen coins wrong).
  apply Rle_trans with (mean (tosses (filter seen coins))
                          (fun prefix => 1 / 32 * indicator (open_after K r (count prefix)))).
  - rewrite mean_scale. unfold count.
    rewrite (mean_heads_among _ _ (fun heads => indicator (open_after K r heads))).
    fold (count (filter seen coins)). rewrite count_coins. fold r.
    assert (two_places : (2 <= K)%nat) by (apply INR_le; unfold K; rewrite places_eq; simpl; nra).
    pose proof (often_open K r two_places early). lra.
  - apply mean_le. intros prefix _. apply either_answer_is_risky; [|apply fraction].
    rewrite count_coins. replace (2 * K)%nat with (length (coin_bids tau i)) by apply seq_length.
    rewrite (length_in_two_parts seen (coin_bids tau i)). fold r. lia.
Qed.

Theorem answer_is_wrong n t (answer : list nat -> list nat -> R) :
  In t (seq 0 n) ->
  (forall order threes, In order (orders n) -> 0 <= answer order threes <= 1) ->
  1 / 320 <= mean (orders n) (fun order => mean (tosses coins) (fun threes =>
    wrong_by (count_threes tau threes i) (answer order (filter (among (before t order)) threes)))).
Proof.
  intros is_bid fraction.
  pose proof (often_early n t K (coin_bids tau i) is_bid (seq_length _ _)) as often.
  set (early order :=
    (length (filter (among (before t order)) (coin_bids tau i)) <= K)%nat) in often.
  apply Rle_trans with (mean (orders n) (fun order => 1 / 5 * (1 / 32) * indicator (early order))).
  - rewrite mean_scale. unfold chance in often. lra.
  - apply mean_le. intros order possible.
    destruct (indicator_cases (early order)) as [[is_early ->] | [_ ->]].
    + rewrite Rmult_1_r. apply early_answer_is_wrong; auto.
    + rewrite Rmult_0_r. apply mean_nonneg. intros threes _. now apply wrong_by_nonneg, fraction.
Qed.

End OneTwo.

(** * All the twos

    The n bids that arrive include those of the construction. The decisions [x order threes] are
    feasible for it, and the decision on t depends only on the coins up to t. *)
Theorem mean_loss (z tau arrivals : nat) (x : list nat -> list nat -> nat -> R) :
  let sale := construction z tau in
  tau >= 1 ->
  (z * pair_size tau <= arrivals)%nat ->
  (forall order threes, In order (orders arrivals) ->
   feasible (sale threes) (bids (sale threes)) (b (sale threes)) (x order threes)) ->
  (forall order threes i t, In t (twos tau i) ->
   x order threes t = x order (filter (among (before t order)) threes) t) ->
  z * tau / 320 <=
  mean (tosses (all_coin_bids z tau)) (fun threes =>
    OPT (sale threes) -
    mean (orders arrivals) (fun order =>
      value (sale threes) (bids (sale threes)) (x order threes))).
Proof.
  intros sale tau_large included is_feasible is_blind.
  set (wrong order threes i t := wrong_by tau (count_threes tau threes i) (x order threes t)).
  apply Rle_trans with (mean (tosses (all_coin_bids z tau)) (fun threes =>
    mean (orders arrivals) (fun order =>
      sum (seq 0 z) (fun i => sum (twos tau i) (wrong order threes i))))).
  - (* Each two is wrong by 1/320, on average. *)
    rewrite mean_swap. erewrite mean_ext by (intros; apply mean_sum). rewrite mean_sum.
    replace (z * tau / 320) with (sum (seq 0 z) (fun _ => tau * (1 / 320)))
      by (rewrite sum_const, seq_length; lra).
    apply sum_le. intros i pair.
    erewrite mean_ext by (intros; apply mean_sum). rewrite mean_sum.
    replace (tau * (1 / 320)) with (sum (twos tau i) (fun _ => 1 / 320))
      by (unfold twos; now rewrite sum_const, seq_length).
    apply sum_le. intros t two.
    assert (is_bid : In t (seq 0 (z * pair_size tau))).
    { apply (pair_in_bids z tau [] i); auto using two_is_w. }
    eapply Rle_trans.
    + apply (answer_is_wrong z tau i tau_large pair arrivals t
        (fun order threes => x order threes t)).
      * rewrite in_seq in *. lia.
      * intros order threes possible. now apply (is_feasible order threes possible).
    + apply mean_le. intros order _. apply mean_le. intros threes _.
      unfold wrong. rewrite <- (is_blind order threes i t two). apply Rle_refl.
  - (* By Claim 1, each wrong answer costs 1. *)
    apply mean_le. intros threes _.
    rewrite <- (mean_const (orders arrivals) (OPT _)), <- mean_minus by auto.
    apply mean_le. intros order possible.
    refine (Rle_trans _ _ _ _
      (wrong_answers_cost z tau threes tau_large _ (is_feasible _ _ possible))).
    apply sum_le. intros i _. unfold wrong, wrong_by. rewrite sum_plus, !sum_scale. apply Rle_refl.
Qed.
