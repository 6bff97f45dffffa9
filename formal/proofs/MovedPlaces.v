(** Claim 1. Give w_i a shadow price between 1 and 3, which separates its K highest bids from the
    rest. Against that price, a wrong answer to a two is a mistake of 1. An extra place earns the
    price but pushes out a four, and a missing place forgoes the price. So each pair falls short of
    the even split by its moved places and its wrong answers, and the even split is optimal. *)
From OLP.proofs Require Export Construction.

(** * One pair, with K places, tau twos and q threes *)

Section OnePair.
Variables K tau q : R.
Hypotheses (K_positive : 0 < K) (tau_positive : 0 < tau) (q_range : 0 <= q <= 2 * K).

Definition shadow_price : R := if holds (q >= K) then 3 else if holds (q <= K - tau) then 1 else 2.

(** The even split accepts the bids above the price, and enough of the tied ones to
    fill K places. *)
Definition tied_fraction : R :=
  if holds (q >= K) then K / q
  else if holds (q <= K - tau) then (K - q - tau) / (2 * K - q) else (K - q) / tau.

Definition best_fraction (reward : R) : R :=
  if holds (reward > shadow_price) then 1
  else if holds (reward < shadow_price) then 0 else tied_fraction.

Ltac by_cases :=
  repeat match goal with |- context [holds ?claim] => destruct (holds_spec claim); try lra end.

Lemma shadow_price_range : 1 <= shadow_price <= 3.
Proof. unfold shadow_price. by_cases. Qed.

Lemma best_fraction_range reward : 0 <= best_fraction reward <= 1.
Proof.
  unfold best_fraction, tied_fraction. by_cases; (split; [apply le_div | apply div_le]); lra.
Qed.

Lemma best_fraction_fills :
  tau * best_fraction 2 + q * best_fraction 3 + (2 * K - q) * best_fraction 1 = K.
Proof.
  unfold best_fraction, tied_fraction, shadow_price.
  destruct (holds_spec (q >= K)); [|destruct (holds_spec (q <= K - tau))]; by_cases; field; lra.
Qed.

(** What is given up by accepting the fraction x of a bid: sigma+ - sigma x. *)
Definition mistake (reward x : R) : R :=
  Rmax 0 (reward - shadow_price) - (reward - shadow_price) * x.

Lemma mistake_nonneg reward x : 0 <= x <= 1 -> 0 <= mistake reward x.
Proof. intros fraction. unfold mistake, Rmax. destruct Rle_dec; nra. Qed.

Lemma no_mistake reward : mistake reward (best_fraction reward) = 0.
Proof.
  unfold mistake, best_fraction, Rmax. destruct Rle_dec; by_cases.
  replace reward with shadow_price by lra. ring.
Qed.

Lemma mistake_on_two x :
  mistake 2 x = indicator (q >= K) * x + indicator (q <= K - tau) * (1 - x).
Proof. unfold mistake, shadow_price, indicator, Rmax. by_cases; destruct Rle_dec; lra. Qed.

(** T, the total of the K highest bids. *)
Definition top_total : R :=
  let gain reward := Rmax 0 (reward - shadow_price) in
  shadow_price * K + (tau * gain 2 + q * gain 3 + (2 * K - q) * gain 1).

Lemma top_total_range : 0 <= top_total <= 3 * K.
Proof. unfold top_total, shadow_price, Rmax. by_cases; do 3 destruct Rle_dec; lra. Qed.

End OnePair.

(** With V fours and r bids for w, the pair takes max (V, r) places. Each is worth 4. *)
Lemma moved_places K V r price :
  V <= K -> 1 <= price <= 3 -> 4 * V + price * (r - K) + Rabs (r - K) <= 4 * Rmax V r.
Proof. intros fours_exist price_range. unfold Rabs, Rmax. destruct Rcase_abs, Rle_dec; nra. Qed.

(** * All the pairs *)

Section AllPairs.
Variables (z tau : nat) (threes : list nat).
Hypothesis tau_large : tau >= 1.
Notation sale := (construction z tau threes).
Let K := INR (places tau).
Let q := count_threes tau threes.
Let price i := shadow_price K tau (q i).
Let T i := top_total K tau (q i).
Let mistakes x i := sum (w_bids tau i) (fun t => mistake K tau (q i) (pi sale t) (x t)).

Let tau_positive : 0 < tau.
Proof. lra. Qed.

Let K_positive : 0 < K.
Proof. unfold K. rewrite places_eq. nra. Qed.

Let q_range i : 0 <= q i <= 2 * K.
Proof. apply count_threes_range. Qed.

Lemma earned_from_w x i :
  value sale (w_bids tau i) x = T i - mistakes x i + price i * (sum (w_bids tau i) x - K).
Proof.
  unfold T, top_total, mistakes, mistake. fold (price i).
  rewrite sum_minus, (sum_by_reward z tau threes i (fun reward => Rmax 0 (reward - price i))).
  rewrite (sum_ext _ (fun t => (pi sale t - price i) * x t)
                     (fun t => pi sale t * x t - price i * x t)) by (intros; ring).
  rewrite sum_minus, sum_scale. unfold value, q, K. ring.
Qed.

Lemma wrong_answers_are_mistakes x i :
  (forall t, In t (w_bids tau i) -> 0 <= x t <= 1) -> wrong_answers tau threes x i <= mistakes x i.
Proof.
  intros fractions. unfold mistakes, w_bids, wrong_answers.
  rewrite sum_app, <- !sum_scale, <- sum_plus, <- (Rplus_0_r (sum _ _)) at 1.
  apply Rplus_le_compat.
  - apply sum_le. intros t two.
    rewrite (reward_of_two z tau threes i), mistake_on_two by assumption. apply Rle_refl.
  - apply sum_nonneg. intros t coin. now apply mistake_nonneg, fractions, coin_is_w.
Qed.

Definition even_value : R := sum (seq 0 z) (fun i => 4 * K + T i).

(** A pair takes as many places as the larger of its two sales, and the places total at most zK. So
    we may charge each pair 4 for a place beyond K, and then compare pair by pair. *)
Lemma short_of_even_split x : feasible sale (bids sale) (b sale) x ->
  sum (seq 0 z) (fun i => Rabs (accepted_w tau x i - K) + wrong_answers tau threes x i)
  <= even_value - value sale (bids sale) x.
Proof.
  intros is_feasible. pose proof (places_suffice _ _ _ _ is_feasible) as suffice.
  destruct is_feasible as [fractions _].
  set (taken i := Rmax (sum (fours tau i) x) (sum (w_bids tau i) x)) in suffice.
  apply Rle_trans with (even_value - value sale (bids sale) x
                        + 4 * sum (seq 0 z) (fun i => taken i - K)).
  2: { rewrite sum_minus, sum_const, seq_length. fold K in suffice. lra. }
  unfold even_value. rewrite value_by_pairs, <- sum_minus, <- sum_scale, <- sum_plus.
  apply sum_le. intros i pair. rewrite earned_from_w.
  assert (wrong : wrong_answers tau threes x i <= mistakes x i).
  { apply wrong_answers_are_mistakes. intros t for_w.
    apply fractions, (pair_in_bids _ _ _ i); auto. }
  assert (few_fours : sum (fours tau i) x <= K).
  { unfold K. rewrite <- (sum_all_fours tau i). apply sum_le. intros t four.
    apply fractions, (pair_in_bids _ _ _ i); auto. }
  pose proof (moved_places K _ (sum (w_bids tau i) x) (price i) few_fours
                (shadow_price_range _ _ _)) as moved.
  change (accepted_w tau x i) with (sum (w_bids tau i) x). unfold taken. lra.
Qed.

(** * The even split is optimal *)

Definition even_split (t : nat) : R :=
  let i := (t / pair_size tau)%nat in best_fraction K tau (q i) (pi sale t).

Lemma even_split_fours i : sum (fours tau i) even_split = K.
Proof.
  unfold K. rewrite <- (sum_all_fours tau i). apply sum_ext. intros t four.
  unfold even_split, best_fraction. rewrite (reward_of_four _ _ _ i) by assumption.
  rewrite holds_true; [reflexivity|].
  pose proof (shadow_price_range K tau (q (t / pair_size tau))). lra.
Qed.

Lemma even_split_on_w i t :
  In t (w_bids tau i) -> even_split t = best_fraction K tau (q i) (pi sale t).
Proof. intros for_w. unfold even_split. now rewrite (pair_of tau i) by auto. Qed.

Lemma even_split_w i : sum (w_bids tau i) even_split = K.
Proof.
  rewrite (sum_ext _ _ _ (even_split_on_w i)). rewrite sum_by_reward.
  now apply best_fraction_fills.
Qed.

Lemma even_split_feasible : feasible sale (bids sale) (b sale) even_split.
Proof.
  split.
  - intros t _. now apply best_fraction_range.
  - intros resource _. rewrite use_by_pairs, (sum_ext _ _ (fun _ => K)).
    + rewrite sum_const, seq_length. apply Rle_refl.
    + intros i _. rewrite even_split_fours, even_split_w. now destruct Nat.testbit.
Qed.

Lemma even_split_value : value sale (bids sale) even_split = even_value.
Proof.
  rewrite value_by_pairs. apply sum_ext. intros i _.
  rewrite earned_from_w, even_split_fours, even_split_w.
  unfold mistakes. rewrite sum_zero; [ring|].
  intros t for_w. rewrite (even_split_on_w i) by assumption. apply no_mistake.
Qed.

Lemma wrong_answers_nonneg x i :
  feasible sale (bids sale) (b sale) x -> In i (seq 0 z) -> 0 <= wrong_answers tau threes x i.
Proof.
  intros [fractions _] pair.
  assert (on_twos : forall t, In t (twos tau i) -> 0 <= x t <= 1).
  { intros t two%two_is_w. apply fractions, (pair_in_bids _ _ _ i); auto. }
  apply Rplus_le_le_0_compat; (apply Rmult_le_pos; [apply indicator_range|]);
    apply sum_nonneg; intros t two%on_twos; lra.
Qed.

Lemma even_split_best x :
  feasible sale (bids sale) (b sale) x -> value sale (bids sale) x <= even_value.
Proof.
  intros is_feasible. apply Rge_le, Rminus_ge, Rle_ge.
  refine (Rle_trans _ _ _ _ (short_of_even_split x is_feasible)). apply sum_nonneg.
  intros i pair. apply Rplus_le_le_0_compat; [apply Rabs_pos | now apply wrong_answers_nonneg].
Qed.

Theorem even_split_optimal : optimal_solution sale (bids sale) (b sale) even_split.
Proof. split; [apply even_split_feasible|]. rewrite even_split_value. apply even_split_best. Qed.

Theorem OPT_is_even_value : OPT sale = even_value.
Proof.
  apply supremum_attained.
  - exists even_split. split; [apply even_split_feasible | now rewrite even_split_value].
  - intros v (x & is_feasible & ->). now apply even_split_best.
Qed.

Theorem OPT_range : 4 * (z * K) <= OPT sale <= 7 * (z * K).
Proof.
  assert (per_pair : forall c, c * (z * K) = sum (seq 0 z) (fun _ => c * K)).
  { intros c. rewrite sum_const, seq_length. ring. }
  rewrite OPT_is_even_value, !per_pair.
  split; apply sum_le; intros i _;
    pose proof (top_total_range K tau (q i) K_positive tau_positive (q_range i)); unfold T; lra.
Qed.

(** The part of the claim that Theorem 2 needs. *)
Theorem wrong_answers_cost x : feasible sale (bids sale) (b sale) x ->
  sum (seq 0 z) (wrong_answers tau threes x) <= OPT sale - value sale (bids sale) x.
Proof.
  intros is_feasible. rewrite OPT_is_even_value.
  refine (Rle_trans _ _ _ _ (short_of_even_split x is_feasible)). apply sum_le.
  intros i _. pose proof (Rabs_pos (accepted_w tau x i - K)). lra.
Qed.

End AllPairs.

Theorem claim_1 : Claim_1.
Proof.
  intros z tau threes z_large tau_large. cbv zeta. rewrite <- places_eq.
  pose proof (OPT_range z tau threes tau_large) as range.
  split; [apply range|]. intros x is_feasible.
  pose proof (short_of_even_split z tau threes tau_large x is_feasible) as short.
  rewrite <- OPT_is_even_value in short by assumption.
  split; [lra|]. intros eps nearly_optimal.
  rewrite sum_plus in short.
  pose proof (sum_nonneg _ _ (fun i => wrong_answers_nonneg z tau threes x i is_feasible)) as wrong.
  assert (moved : 0 <= sum (seq 0 z) (fun i => Rabs (accepted_w tau x i - places tau))).
  { apply sum_nonneg. intros. apply Rabs_pos. }
  assert (B_positive : 0 < z * places tau) by (rewrite places_eq; nra).
  assert (eps_nonneg : 0 <= eps) by nra.
  nra.
Qed.
