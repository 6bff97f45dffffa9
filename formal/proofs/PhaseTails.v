(** The two bad events of a phase, for one pattern and one resource. Y is what the pattern sells
    to each bid, F what it sells to the sample, and c is the sample's share of the stock.
    A full phase is paired with its sample. A short last phase ends the sale, so the total of the
    two is fixed, and a tail of F is enough. *)
From OLP.proofs Require Export Tails Pairing Phases.

Section PhaseTails.
Variables (n l : nat) (Y : nat -> R) (stock h : R).
Hypothesis l_range : (0 < l < n)%nat.
Hypothesis Y_range : forall t, In t (seq 0 n) -> 0 <= Y t <= 1.
Hypotheses (stock_pos : 0 < stock) (h_range : 0 < h < 1).

Local Notation F order := (sum (firstn l order) Y).
Local Notation T := (sum (seq 0 n) Y).
Local Notation c := (l / n * stock).

Lemma share_range : 0 < l / n < 1 /\ (n - l) / n = 1 - l / n /\ n / n = 1.
Proof.
  destruct l_range as [l_pos%lt_0_INR below%lt_INR].
  assert (rest : (n - l) / n = 1 - l / n) by (field; lra).
  assert (0 < l / n) by (apply Rdiv_lt_0_compat; lra).
  assert (0 < (n - l) / n) by (apply Rdiv_lt_0_compat; lra).
  assert (n / n = 1) by (field; lra). lra.
Qed.

Lemma short_phase_total order : In order (orders n) -> (n < 2 * l)%nat ->
  sum (firstn (phase_end n l) order) Y = T.
Proof.
  intros possible cut. rewrite firstn_all2; [apply (sum_order possible)|].
  rewrite (order_length possible). unfold phase_end. lia.
Qed.

(** Modest on the sample, and greedy afterwards. *)
Theorem phase_overshoot eps : 0 <= eps -> h ^ 2 * (l / n) <= eps ^ 2 ->
  chance (orders n) (fun order =>
    F order <= (1 - h) * c /\ sum (phase l order) Y > allowance n eps l * stock)
  <= exp (- (h ^ 2 * c / 4)).
Proof.
  intros eps_nonneg margin. destruct share_range as (share & rest & _).
  assert (c_pos : 0 < c) by nra. assert (0 <= h ^ 2 * c) by (apply Rmult_le_pos; nra).
  unfold allowance. destruct (Nat.leb_spec (2 * l) n) as [full | cut].
  { apply le_INR in full. rewrite INR_double in full.
    eapply Rle_trans; [apply (pairing_bound n l Y c h); (assumption || lra) | apply exp_le; lra]. }
  destruct (Rle_dec stock T) as [large | small].
  - (* The pattern oversells in all, so the sample is short of its mean. *)
    apply (chance_within _ (fun order => F order <= (1 - h) * c)); [tauto|].
    eapply Rle_trans; [apply sample_short; (assumption || lia || nra) | apply exp_le; lra].
  - (* The phase is over its mean by eps b, so the sample is under by as much. *)
    apply (chance_within _ (fun order => F order <= l / n * T - eps * stock)).
    + intros order possible [_ greedy]. pose proof (short_phase_total order possible cut) as total.
      rewrite firstn_phase_end, sum_app in total by apply (order_length possible).
      rewrite rest in greedy. nra.
    + eapply Rle_trans; [apply (lower_tail n l Y) with (M := stock); (assumption || lia || nra)|].
      apply exp_le. replace (_ / (2 * stock)) with (eps ^ 2 * stock / 2) by (field; lra).
      apply (Rmult_le_compat_r stock) in margin; lra.
Qed.

(** The pattern sells much to the sample, and yet too little up to the end of the phase. *)
Theorem phase_undershoot theta : 0 <= theta <= 1 ->
  chance (orders n) (fun order =>
    (theta + h) * c <= F order /\
    sum (firstn (phase_end n l) order) Y < theta * (phase_end n l / n * stock))
  <= exp (- (h ^ 2 * c / 4)).
Proof.
  intros theta_range. destruct share_range as (share & _ & whole).
  assert (c_pos : 0 < c) by nra. destruct (Nat.le_gt_cases (2 * l) n) as [full | cut].
  - (* The sample is far above the phase. *)
    eapply chance_within; [|apply (pairing_tail n l Y ltac:(lia) Y_range (- h))].
    intros order possible [much little].
    rewrite firstn_phase_end, sum_app in little by apply (order_length possible).
    unfold phase_end in little. rewrite Nat.min_l, INR_double in little by assumption.
    replace (2 * l / n * stock) with (2 * c) in little by lra. fold (phase l order). unfold score.
    set (G := sum (phase l order) Y) in *. set (size := c) in *.
    assert (0 <= h * (F order - G - 2 * h * size)) by (apply Rmult_le_pos; lra).
    assert (0 <= h ^ 2 * (2 * size - (F order + G))) by (apply Rmult_le_pos; nra).
    assert (0 <= h ^ 2 * size) by (apply Rmult_le_pos; nra). lra.
  - replace (phase_end n l / n) with 1 by (unfold phase_end; now rewrite Nat.min_r by lia).
    destruct (Rlt_dec T (theta * stock)) as [little | fast].
    + apply (chance_within _ (fun order => theta * c + h * c <= F order)); [intros; lra|].
      eapply Rle_trans; [apply upper_tail; (assumption || lia || nra)|].
      apply exp_le, Ropp_le_contravar. set (size := c) in *. apply le_div; [nra|].
      assert (0 <= (h * size) ^ 2 * (4 - 2 * theta - h))
        by (apply Rmult_le_pos; [apply pow2_ge_0 | lra]).
      lra.
    + apply chance_never; [|apply exp_nonneg]. intros order possible [_ little].
      rewrite short_phase_total in little by assumption. lra.
Qed.

End PhaseTails.
