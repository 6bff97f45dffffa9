(** Lemma 10. Put an exponential over the tail (Markov), make the draws independent (Hoeffding),
    bound one draw by a parabola, and choose the exponent. *)
From OLP.proofs Require Export Comparison.

Lemma exp_below_parabola x top : 0 <= top < 2 -> x <= top -> exp x <= 1 + x + x ^ 2 / (2 - top).
Proof.
  intros top_range below. enough (exp x - 1 - x <= x ^ 2 / (2 - top)) by lra.
  apply le_div; [lra|]. pose proof (exp_tangent x) as tangent.
  destruct (Rle_dec 0 x) as [nonneg | negative].
  - pose proof (exp_ratio x nonneg). nra.
  - pose proof (exp_neg_quadratic (- x) ltac:(lra)) as parabola.
    rewrite Ropp_involutive in parabola. nra.
Qed.

Section OneTail.
Variables (n r : nat) (z : nat -> R) (v Delta : R).
Hypotheses (some : (0 < n)%nat) (enough : (r <= n)%nat) (range_nonneg : 0 <= Delta).
Hypothesis centred : mean (seq 0 n) z = 0.
Hypothesis variance : mean (seq 0 n) (fun t => z t ^ 2) = v.
Hypothesis z_range : forall t, In t (seq 0 n) -> z t <= Delta.

Lemma one_draw u : 0 <= u -> u * Delta < 2 ->
  mean (seq 0 n) (fun t => exp (u * z t)) <= 1 + u ^ 2 / (2 - u * Delta) * v.
Proof.
  intros u_nonneg allowed.
  apply Rle_trans with (mean (seq 0 n) (fun t => 1 + u * z t + u ^ 2 / (2 - u * Delta) * z t ^ 2)).
  - apply mean_le. intros t below%z_range.
    eapply Rle_trans; [apply (exp_below_parabola _ (u * Delta)); nra | lra].
  - rewrite !mean_plus, mean_const, (mean_scale _ u z), mean_scale, centred, variance
      by now apply seq_inhabited.
    lra.
Qed.

Lemma bernstein_tail d : 0 < d ->
  chance (orders n) (fun order => d <= sum (firstn r order) z)
  <= exp (- d ^ 2 / (2 * r * v + d * Delta)).
Proof.
  intros d_pos. assert (v_nonneg : 0 <= v)
    by (rewrite <- variance; apply mean_nonneg; intros; apply pow2_ge_0).
  destruct (Rmult_le_pos r v (pos_INR r) v_nonneg) as [spread | no_spread].
  - set (u := 2 * d / (2 * r * v + d * Delta)).
    assert (denominator : 0 < 2 * r * v + d * Delta) by nra.
    assert (u_pos : 0 < u) by (apply Rdiv_lt_0_compat; lra).
    assert (room : 2 - u * Delta = 4 * (r * v) / (2 * r * v + d * Delta)) by (unfold u; field; lra).
    assert (allowed : 0 < 2 - u * Delta) by (rewrite room; apply Rdiv_lt_0_compat; lra).
    apply (chance_within _ (fun order => u * d <= sum (firstn r order) (fun t => u * z t))).
    { intros order _ large. rewrite (sum_scale _ u z). nra. }
    replace (- d ^ 2 / _) with (r * (u ^ 2 / (2 - u * Delta) * v) - u * d)
      by (rewrite room; unfold u; field; repeat split; nra).
    apply markov_exp. eapply Rle_trans; [now apply exponential_moment|].
    eapply Rle_trans; [apply pow_le_exp, mean_nonneg; intros; apply exp_nonneg|].
    apply exp_le, Rmult_le_compat_l; [apply pos_INR|]. pose proof (one_draw u). lra.
  - (* Nothing is drawn, or every number is 0. *)
    apply chance_never; [|apply exp_nonneg]. intros order possible. rewrite sum_zero; [lra|].
    intros t drawn. destruct (Rmult_integral r v (eq_sym no_spread)) as [none%(INR_eq r 0) | flat].
    + now rewrite none in drawn.
    + pose proof (term_le_sum _ (fun t => z t ^ 2) t (fun t _ => pow2_ge_0 _)
                    (sample_incl possible r t drawn)) as term.
      replace (sum _ _) with (v * n) in term; [cbv beta in term; nra|].
      rewrite <- variance. unfold mean. rewrite seq_length. field. apply not_0_INR. lia.
Qed.

End OneTail.

(** Centre the numbers, so that each is within Delta of 0. Then bound the upper tail of their sum,
    and of its negative, and add the two. *)
Theorem lemma_10 : Lemma_10.
Proof.
  intros n r c Delta d c_bar v X some range enough%INR_le d_pos.
  assert (positive : (0 < n)%nat) by (apply INR_lt; simpl; lra).
  pose proof (seq_inhabited 0 n positive) as inhabited.
  assert (range_nonneg : 0 <= Delta).
  { assert (first : In O (seq 0 n)) by (apply in_seq; lia). specialize (range O O first first).
    lra. }
  assert (near : forall t, In t (seq 0 n) -> c t - Delta <= c_bar <= c t + Delta).
  { intros t listed. split; [apply mean_at_least | apply mean_at_most]; trivial; intros u other;
      pose proof (range t u listed other); pose proof (range u t other listed); lra. }
  assert (tail : forall sign, sign = 1 \/ sign = -1 ->
            chance (orders n) (fun order => d <= sign * (X order - r * c_bar))
            <= exp (- d ^ 2 / (2 * r * v + d * Delta))).
  { intros sign unit. eapply chance_within.
    2:{ apply (bernstein_tail n r (fun t => sign * (c t - c_bar))); trivial.
        - rewrite mean_scale, (mean_minus _ c), mean_const by assumption. fold c_bar. lra.
        - apply mean_ext. intros t _. destruct unit as [-> | ->]; lra.
        - intros t ?%near. destruct unit as [-> | ->]; lra. }
    intros order possible. cbv beta.
    rewrite sum_scale, (sum_minus _ c), sum_const, firstn_length_le; trivial.
    now rewrite (order_length possible). }
  apply (chance_within _ (fun order =>
    d <= 1 * (X order - r * c_bar) \/ d <= -1 * (X order - r * c_bar))).
  - intros order _. unfold Rabs. destruct Rcase_abs; lra.
  - eapply Rle_trans; [apply chance_or|].
    pose proof (tail 1 (or_introl eq_refl)). pose proof (tail (-1) (or_intror eq_refl)). lra.
Qed.
