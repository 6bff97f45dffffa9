(** Rounding down. The book takes a vertex. Here a little noise does the same work: it leaves at
    most m ties, and refusing them gives whole decisions. A tied bid pays just its cost, which is at
    most OPT / B. Then let the noise go to 0. *)
From OLP.statements Require Export WholeDecisions.
From OLP.proofs Require Export PriceRule Ties.

Section Roomy.
Variables (sale : Sale) (B : R).
Hypotheses (B_pos : B > 0) (stocked : is_stock sale (b sale)).
Hypothesis rewards : forall t, In t (bids sale) -> pi sale t >= 0.
Hypothesis room : forall t i, In t (bids sale) -> In i (resources sale) ->
  0 <= B * a sale t i <= b sale i.

Lemma cost_is_small p t : are_prices sale p -> In t (bids sale) ->
  cost sale p t <= dual_bound sale (bids sale) (b sale) p / B.
Proof.
  intros prices bid. apply le_div; [assumption|]. rewrite <- (Rplus_0_r (_ * B)).
  apply Rplus_le_compat; [|apply sum_nonneg; intros; apply Rmax_l].
  unfold cost. rewrite <- sum_scale_r. apply sum_le. intros i resource.
  pose proof (room t i bid resource). specialize (prices i resource). nra.
Qed.

(** At optimal prices the rule agrees with an optimal solution, except that it refuses the tied
    bids. So it is feasible. It loses at most m bids, each worth at most OPT / B. *)
Lemma refuse_the_ties : assumption_3 sale -> exists p,
  feasible sale (bids sale) (b sale) (rule sale p) /\
  value sale (bids sale) (rule sale p) >= (1 - m sale / B) * OPT sale.
Proof.
  intros general. destruct (strong_duality sale _ _ (seq_NoDup (n sale) 0) stocked)
    as (x & p & [allowed _] & attained & [prices _] & closed).
  fold (OPT sale) in attained, closed.
  assert (worth : 0 <= OPT sale / B) by (apply div_nonneg; [now apply optimum_nonneg | lra]).
  assert (agree : forall t, In t (bids sale) ->
            rule sale p t = x t \/ pi sale t = cost sale p t /\ rule sale p t = 0).
  { intros t bid. pose proof (gap_identity sale (bids sale) (b sale) p x) as gap.
    destruct (gap_terms sale _ _ p x prices allowed) as [unsold%sum_nonneg lost].
    pose proof (term_le_sum _ _ t lost bid) as term. specialize (lost t bid). cbv beta in term.
    assert (tight : Rmax 0 (surplus sale p t) = surplus sale p t * x t) by lra.
    destruct (rule_cases sale p t) as [[gain ->] | [[loss | tie] ->]].
    - left. rewrite Rmax_right in tight by lra. nra.
    - left. rewrite Rmax_left in tight by lra. nra.
    - right. unfold surplus in tie. lra. }
  exists p. split; [split|].
  - intros; apply rule_range.
  - intros i resource. eapply Rle_trans; [|now apply allowed]. apply sum_le. intros t bid.
    apply Rmult_le_compat_l; [pose proof (room t i bid resource); nra|].
    pose proof (proj1 allowed t bid). destruct (agree t bid); lra.
  - specialize (general p prices). apply (Rmult_le_compat_l (OPT sale / B)) in general; [|trivial].
    enough (value sale (bids sale) x - value sale (bids sale) (rule sale p)
            <= OPT sale / B * m sale) by lra.
    apply Rle_trans with (2 := general). unfold value. rewrite <- sum_minus, <- sum_scale.
    apply sum_le. intros t bid. pose proof (cost_is_small p t prices bid) as small.
    rewrite closed in small. pose proof (proj1 allowed t bid). pose proof (rewards t bid).
    destruct (indicator_cases (pi sale t > 0 /\ pi sale t = cost sale p t)) as [[? ->] | [? ->]];
      destruct (agree t bid) as [-> | [tie ->]]; nra.
Qed.

End Roomy.

(** It is enough to come within each eta > 0. Noise of size eta gives Assumption 3, so that
    [refuse_the_ties] applies, and it costs at most eta. *)
Theorem rounding_down : Rounding_down.
Proof.
  intros sale B B_pos stocked rewards room.
  assert (opt_nonneg : 0 <= OPT sale) by now apply optimum_nonneg.
  enough (nearly : forall eta, 0 < eta -> OPT_whole sale >= (1 - m sale / B - eta) * OPT sale).
  { apply Rnot_lt_ge. intros short.
    set (eta := ((1 - m sale / B) * OPT sale - OPT_whole sale) / (OPT sale + 1)).
    assert (eta_pos : 0 < eta) by (apply Rdiv_lt_0_compat; lra). specialize (nearly eta eta_pos).
    assert (eta * (OPT sale + 1) = (1 - m sale / B) * OPT sale - OPT_whole sale)
      by (unfold eta; field; lra).
    lra. }
  intros eta eta_pos.
  destruct (almost_surely_happens _ _ (noise_breaks_ties sale eta eta_pos))
    as (U & U_range & general).
  set (noisy := with_noise sale eta (fun t => nth t U 0)) in *.
  assert (raised : forall t, In t (bids sale) ->
            0 <= pi sale t <= pi noisy t /\ pi noisy t <= (1 + eta) * pi sale t).
  { intros t paid%rewards. specialize (U_range t). simpl.
    assert (0 <= eta * nth t U 0 <= eta); nra. }
  destruct (refuse_the_ties noisy B) as (p & allowed & earns); trivial; [intros t ?%raised; lra|].
  apply Rge_trans with (value sale (bids sale) (rule noisy p)).
  - apply Rle_ge. unfold OPT_whole.
    assert (whole : forall t, rule noisy p t = 0 \/ rule noisy p t = 1)
      by (intros t; destruct (rule_cases noisy p t); tauto).
    apply supremum_is_lub; [|eauto..]. exists (OPT sale). intros v (y & y_allowed & _ & ->).
    now apply value_le_optimum.
  - revert earns.
    apply noise_cost; [pose proof (div_nonneg (m sale) B (pos_INR _)); simpl; lra | lra | | |].
    + split; [assumption|]. apply optimum_at_most; [assumption|]. intros y y_allowed.
      eapply Rle_trans; [|apply (value_le_optimum noisy _ _ y), y_allowed]. apply sum_le.
      intros t bid. apply Rmult_le_compat_r; [now apply y_allowed | now apply raised].
    + apply sum_nonneg. intros t bid. apply Rmult_le_pos; [now apply raised | apply rule_range].
    + unfold value. rewrite <- sum_scale. apply sum_le. intros t bid. rewrite <- Rmult_assoc.
      apply Rmult_le_compat_r; [apply rule_range | now apply raised].
Qed.
