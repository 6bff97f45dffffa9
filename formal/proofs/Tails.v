(** The sampling bound, and its two tails. Put an exponential over the tail (Markov), make the
    draws independent (Hoeffding), bound one draw by a chord, and choose the exponent. *)
From OLP.proofs Require Export Comparison.

Section Tails.
Variables (n l : nat) (Y : nat -> R).
Hypothesis enough : (l <= n)%nat.
Hypothesis Y_range : forall t, In t (seq 0 n) -> 0 <= Y t <= 1.

(** What the sample holds, and its mean. *)
Local Notation F order := (sum (firstn l order) Y).
Local Notation mu := (l / n * sum (seq 0 n) Y).

Lemma sample_mean_nonneg : 0 <= mu.
Proof. apply Rmult_le_pos; [apply div_nonneg; apply pos_INR | apply sum_nonneg, Y_range]. Qed.

Lemma sample_moment u :
  mean (orders n) (fun order => exp (u * F order)) <= exp (mu * (exp u - 1)).
Proof.
  erewrite mean_ext by (intros; now rewrite <- sum_scale).
  eapply Rle_trans; [now apply exponential_moment|].
  eapply Rle_trans; [apply pow_le_exp, mean_nonneg; intros; apply exp_nonneg|]. apply exp_le.
  destruct (Nat.eq_dec l 0) as [-> | some]; [simpl; lra|].
  assert (chord : mean (seq 0 n) (fun t => exp (u * Y t)) <= 1 + (exp u - 1) * mean (seq 0 n) Y).
  { rewrite <- mean_scale, <- (mean_const (seq 0 n) 1) at 1 by (apply seq_inhabited; lia).
    rewrite <- mean_plus. apply mean_le. intros t bid.
    pose proof (exp_chord u _ (Y_range t bid)). lra. }
  unfold mean at 2 in chord. rewrite seq_length in chord.
  apply (Rmult_le_compat_l l) in chord; [lra | apply pos_INR].
Qed.

(** The sample is seldom short by a fraction h of anything up to its mean. *)
Theorem sample_short c h : 0 <= h -> 0 <= c <= mu ->
  chance (orders n) (fun order => F order <= (1 - h) * c) <= exp (- (h ^ 2 * c / 2)).
Proof.
  intros h_nonneg below_mean.
  apply (chance_within _ (fun order => - h * ((1 - h) * c) <= - h * F order)); [intros; nra|].
  eapply Rle_trans; [apply markov_exp, sample_moment|]. apply exp_le.
  pose proof (exp_neg_quadratic h h_nonneg) as quadratic.
  assert (exp (- h) <= 1) by (rewrite <- exp_0; apply exp_le; lra). nra.
Qed.

(** In both tails, M is any bound on the mean. *)
Theorem lower_tail d M : 0 <= d -> 0 < M -> mu <= M ->
  chance (orders n) (fun order => F order <= mu - d) <= exp (- (d ^ 2 / (2 * M))).
Proof.
  intros d_nonneg M_pos mean_bound. pose proof sample_mean_nonneg as mean_nonneg.
  set (u := d / M). assert (u_nonneg : 0 <= u) by (apply le_div; lra).
  apply (chance_within _ (fun order => - u * (mu - d) <= - u * F order)); [intros; nra|].
  eapply Rle_trans; [apply markov_exp, sample_moment|]. apply exp_le.
  replace (d ^ 2 / (2 * M)) with (u * d - M * (u * u / 2)) by (unfold u; field; lra).
  pose proof (exp_neg_quadratic u u_nonneg) as quadratic.
  assert (0 <= u * u) by nra. set (center := mu) in *. nra.
Qed.

Theorem upper_tail d M : 0 < d -> mu <= M ->
  chance (orders n) (fun order => M + d <= F order) <= exp (- (d ^ 2 / (2 * M + d))).
Proof.
  intros d_pos mean_bound. pose proof sample_mean_nonneg as mean_nonneg.
  set (u := 2 * d / (2 * M + d)). assert (u_nonneg : 0 <= u) by (apply le_div; lra).
  apply (chance_within _ (fun order => u * (M + d) <= u * F order)); [intros; nra|].
  eapply Rle_trans; [apply markov_exp, sample_moment|]. apply exp_le.
  assert (growth : M * (exp u - 1) <= d).
  { pose proof (exp_ratio u u_nonneg) as ratio.
    apply (Rmult_le_compat_l (2 * M + d)) in ratio; [|lra].
    replace ((2 * M + d) * ((2 - u) * exp u)) with (4 * M * exp u) in ratio
      by (unfold u; field; lra).
    replace ((2 * M + d) * (2 + u)) with (4 * M + 4 * d) in ratio by (unfold u; field; lra). lra. }
  replace (d ^ 2 / (2 * M + d)) with (u * (M + d) - d) by (unfold u; field; lra).
  pose proof (exp_tangent u). set (center := mu) in *. nra.
Qed.

End Tails.

Theorem sampling_bound : Sampling_bound.
Proof.
  intros n l Y d T rho Y_range enough%INR_le d_pos.
  pose proof (sample_mean_nonneg n l Y Y_range) as mean_nonneg.
  pose proof (lower_tail n l Y enough Y_range d (rho * T + d / 2)) as low.
  pose proof (upper_tail n l Y enough Y_range d (rho * T)) as high.
  fold T rho in mean_nonneg, low, high.
  specialize (low ltac:(lra) ltac:(lra) ltac:(lra)). specialize (high d_pos (Rle_refl _)).
  replace (2 * (rho * T + d / 2)) with (2 * (rho * T) + d) in low by lra.
  replace (- d ^ 2 / (2 * rho * T + d)) with (- (d ^ 2 / (2 * (rho * T) + d))) by (field; lra).
  apply (chance_within _ (fun order =>
    sum (firstn l order) Y <= rho * T - d \/ rho * T + d <= sum (firstn l order) Y)).
  - intros order _. unfold Rabs. destruct Rcase_abs; lra.
  - eapply Rle_trans; [apply chance_or | lra].
Qed.
