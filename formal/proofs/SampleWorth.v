(** The sample lemma. Keep the offline optimum on the sample, and scale bid j by c / M_j, where M_j
    is the level plus the excess loads on the resources that j needs. That is feasible. The
    whole-bids lemma bounds the mean of M_j, and Jensen's inequality turns the bound upside down. *)
From OLP.proofs Require Export WholeBids FairShare.

Lemma div_shrinks c y z : 0 <= c -> 0 < y <= z -> c / z <= c / y.
Proof. intros. apply Rmult_le_compat_l; [assumption | apply Rinv_le_contravar; lra]. Qed.

(** Jensen's inequality for c / M, which lies above its tangent at [most]. *)
Lemma mean_of_inverse {A} (l : list A) M c most : l <> [] -> 0 <= c -> 0 < most ->
  (forall y, 0 < M y) -> mean l M <= most -> c / most <= mean l (fun y => c / M y).
Proof.
  intros inhabited c_nonneg most_pos M_pos bounded. set (slope := c / (most * most)).
  assert (0 <= slope) by (apply div_nonneg; nra).
  apply Rle_trans with (mean l (fun y => slope * (2 * most - M y))).
  - rewrite mean_scale, mean_minus, mean_const by assumption.
    replace (c / most) with (slope * most) by (unfold slope; field; lra).
    apply Rmult_le_compat_l; [assumption | change (fun y => M y) with M; lra].
  - apply mean_le. intros y _. apply le_div; [apply M_pos|].
    replace c with (slope * (most * most)) by (unfold slope; field; lra).
    pose proof (pow2_ge_0 (most - M y)). nra.
Qed.

Lemma real_time (n t : nat) : In t (seq 1 n) -> 1 <= t <= n.
Proof. intros time%in_seq. split; [apply (le_INR 1) | apply le_INR]; lia. Qed.

Section Alpha.
Variables (n B d t : nat).
Hypotheses (sizes : 1 <= B <= n) (time : 1 <= t).
Local Notation c := (t * B / n).

Definition mean_excess (h : R) : R := mean_H n B t (fun H => Rmax 0 (1 + H - h)).

Lemma sample_stock_pos : 0 < c.
Proof. apply Rdiv_lt_0_compat; nra. Qed.

Lemma denominator_at_least h : h <= h + d * mean_excess h.
Proof.
  assert (0 <= mean_excess h) by (apply mean_nonneg; intros; apply Rmax_l).
  pose proof (pos_INR d). nra.
Qed.

Lemma alpha_spec :
  (forall h, h >= c -> c / (h + d * mean_excess h) <= alpha n B d t) /\
  (forall z, (forall h, h >= c -> c / (h + d * mean_excess h) <= z) -> alpha n B d t <= z) /\
  0 <= alpha n B d t <= 1.
Proof.
  pose proof sample_stock_pos as c_pos.
  set (levels v := exists h, h >= c /\ v = c / (h + d * mean_excess h)).
  assert (range : forall v, levels v -> 0 <= v <= 1).
  { intros v (h & level & ->). pose proof (denominator_at_least h).
    split; [apply le_div | apply div_le]; lra. }
  assert (lowest : levels (c / (c + d * mean_excess c))) by (exists c; split; lra).
  destruct (supremum_is_lub levels) as [upper least]; [exists 1; intros v; apply range | eauto |].
  change (alpha n B d t) with (supremum levels). repeat split.
  - intros h level. apply upper. now exists h.
  - intros z above. apply least. intros v (h & level & ->). auto.
  - exact (Rle_trans _ _ _ (proj1 (range _ lowest)) (upper _ lowest)).
  - apply least. intros v. apply range.
Qed.

End Alpha.

Lemma stocks_are_stock sale B : every_stock_is sale B -> is_stock sale (b sale).
Proof. intros [sizes equal] i resource. rewrite equal by assumption. lra. Qed.

Section Scaling.
Variables (sale : Sale) (B d t : nat) (best : nat -> R) (h : R).
Hypotheses (ranges : in_range sale) (stocks : every_stock_is sale B) (few : needs_at_most sale d).
Hypotheses (time : 1 <= t <= n sale) (allowed : feasible sale (bids sale) (b sale) best).
Local Notation c := (t * B / n sale).
Hypothesis level : h >= c.

Let c_pos := sample_stock_pos (n sale) B t (proj1 stocks) (proj1 time).
Let M (S : list nat) (j : nat) := h + sum (needs sale j) (fun i => Rmax 0 (use sale S best i - h)).
Local Notation most := (h + d * mean_excess (n sale) B t h).

Lemma M_at_least_level S j : h <= M S j.
Proof.
  unfold M. rewrite <- (Rplus_0_r h) at 1. apply Rplus_le_compat_l, sum_nonneg.
  intros; apply Rmax_l.
Qed.

Lemma M_at_least_load S j i : In i (needs sale j) -> use sale S best i <= M S j.
Proof.
  intros needed. pose proof (Rmax_r 0 (use sale S best i - h)).
  pose proof (term_le_sum _ (fun i => Rmax 0 (use sale S best i - h)) i
                (fun _ _ => Rmax_l _ _) needed). unfold M. lra.
Qed.

Lemma scaled_is_feasible S : incl S (bids sale) ->
  feasible sale S (share_of_stock sale (t / n sale)) (fun j => best j * (c / M S j)).
Proof.
  intros real_bids. pose proof c_pos as positive. split.
  - intros j share%real_bids%(proj1 allowed). pose proof (M_at_least_level S j).
    assert (0 <= c / M S j <= 1) by (split; [apply le_div | apply div_le]; lra). nra.
  - intros i resource. set (load := use sale S best i).
    pose proof (Rmax_l c load). pose proof (Rmax_r c load).
    apply Rle_trans with (load * (c / Rmax c load)).
    + unfold load at 1, use. rewrite <- sum_scale_r. apply sum_le. intros j bid%real_bids.
      destruct (proj2 ranges j i bid resource) as [[needed | <-] _]; [|lra].
      rewrite <- Rmult_assoc. apply Rmult_le_compat_l; [apply (proj1 allowed) in bid; nra|].
      apply div_shrinks; [lra|]. split; [lra|]. pose proof (M_at_least_level S j).
      apply Rmax_lub; [lra | now apply M_at_least_load, in_filter].
    + unfold share_of_stock. rewrite (proj2 stocks i resource).
      replace (t / n sale * B) with c by lra. set (stock := c) in *.
      unfold Rdiv. rewrite <- Rmult_assoc. apply div_le; nra.
Qed.

(** The whole-bids lemma bounds the mean excess on each of the d resources that j needs, and so the
    mean of M_j. Then use Jensen's inequality for 1/x. *)
Lemma mean_scaling j : In j (bids sale) ->
  c / most <= mean (draws (t - 1) (without j (bids sale))) (fun rest => c / M (j :: rest) j).
Proof.
  intros bid. pose proof c_pos as positive. pose proof (denominator_at_least (n sale) B d t h).
  assert (inhabited : draws (t - 1) (without j (bids sale)) <> []).
  { apply some_draws; [auto|]. rewrite without_pred, seq_length by trivial.
    pose proof (INR_le _ _ (proj2 time)). lia. }
  apply mean_of_inverse; [assumption | lra | lra | |].
  { intros rest. pose proof (M_at_least_level (j :: rest) j). lra. }
  unfold M. rewrite mean_plus, mean_const, mean_sum by assumption. apply Rplus_le_compat_l.
  apply Rle_trans with (sum (needs sale j) (fun _ => mean_excess (n sale) B t h)).
  - apply sum_le. intros i [resource _]%in_filter.
    apply (whole_bids_lemma (n sale) B t j (fun u => a sale u i * best u)); trivial.
    + intros u other. pose proof (proj2 ranges u i other resource).
      pose proof (proj1 allowed u other). nra.
    + rewrite <- (proj2 stocks i resource). now apply allowed.
    + apply stocks.
  - rewrite sum_const. apply Rmult_le_compat_r; [|now apply few].
    apply mean_nonneg. intros; apply Rmax_l.
Qed.

(** The scaled solution is feasible, so the sample is worth at least as much. Each bid is in the
    sample with chance t/n, and then keeps the fraction in [mean_scaling]. *)
Lemma sample_worth_at_level :
  c / most * (t / n sale * value sale (bids sale) best)
  <= mean (orders (n sale)) (OPT_so_far sale t).
Proof.
  set (earns S j := pi sale j * (best j * (c / M S j))).
  unfold OPT_so_far.
  rewrite (mean_first_bids _ t (fun S => optimum sale S (share_of_stock sale (t / n sale))))
    by apply INR_le, time.
  apply Rle_trans with (mean (draws t (bids sale)) (fun S => sum S (earns S))).
  2:{ apply mean_le. intros S (_ & real_bids & _)%in_draws.
      now apply value_le_optimum, scaled_is_feasible. }
  assert (one_more : t = S (t - 1)) by (pose proof (INR_le 1 t (proj1 time)); lia).
  replace (draws t) with (draws (S (t - 1))) by congruence.
  rewrite mean_over_members, <- one_more; [|trivial|].
  - apply Rle_trans with (t * mean (bids sale) (fun j => c / most * (pi sale j * best j))).
    { rewrite mean_scale. unfold mean, value. rewrite seq_length. lra. }
    apply Rmult_le_compat_l; [lra|]. apply mean_le. intros j bid. unfold earns.
    rewrite 2 mean_scale, <- (Rmult_assoc (pi sale j)), Rmult_comm.
    apply Rmult_le_compat_l; [|now apply mean_scaling].
    apply Rmult_le_pos; [now apply Rge_le, ranges | now apply allowed].
  - intros S S' j same. unfold earns, M, use. do 4 f_equal. apply sum_ext. intros i _.
    now rewrite (sum_perm _ _ _ same).
Qed.

End Scaling.

Theorem sample_lemma : Sample_lemma.
Proof.
  intros sale B d t ranges stocks few time. pose proof (stocks_are_stock sale B stocks) as stocked.
  destruct (strong_duality sale (bids sale) (b sale) (seq_NoDup _ _) stocked)
    as (best & _ & [allowed _] & attained & _).
  apply Rle_ge. rewrite Rmult_assoc.
  assert (share : 0 <= t / n sale * OPT sale).
  { apply Rmult_le_pos; [apply div_nonneg; lra | now apply optimum_nonneg]. }
  destruct share as [positive | <-].
  - apply Rmult_le_reg_r with (/ (t / n sale * OPT sale)); [now apply Rinv_0_lt_compat|].
    rewrite Rinv_r_simpl_l by lra. apply alpha_spec; [apply stocks | lra |]. intros h level.
    apply le_div; [assumption|]. unfold OPT. rewrite <- attained. now apply sample_worth_at_level.
  - rewrite Rmult_0_r. apply mean_nonneg. intros order _. now apply optimum_nonneg, stock_so_far.
Qed.
