(** Lemma 8. The gap is zero, so the optimum uses only choices of best surplus, and sells out each
    resource with a price. An arrival that is not tied has one such choice, which the rule takes. *)
From OLP.proofs Require Export OptionDuality.

Lemma refusal_surplus sale top p t : in_range_up_to sale top -> surplus sale p t 0 = 0.
Proof.
  intros [free _]. unfold surplus, cost. rewrite (proj1 (free t)), sum_zero; [lra|].
  intros i _. rewrite (proj2 (free t)). lra.
Qed.

Section Sample.
Variables (sale : Sale_with_options) (sample : list nat) (stock p : nat -> R) (x : nat -> nat -> R).
Hypotheses (ranges : in_range sale) (distinct : NoDup sample) (real : incl sample (arrivals sale)).
Hypothesis p_optimal : optimal_prices sale sample stock p.
Hypotheses (x_optimal : optimal_solution sale sample stock x) (tidy : only_choices sale sample x).

Let demand_range t j i (arrival : In t sample) := proj2 (proj2 ranges) t j i (real t arrival).

Lemma bundle_range t i : In t sample -> In i (resources sale) ->
  0 <= sum (options sale) (fun j => g sale t j i * x t j) <= 1.
Proof.
  intros arrival resource. destruct x_optimal as [(nonneg & whole & _) _].
  rewrite <- (whole t arrival). split; [apply sum_nonneg | apply sum_le]; intros j option;
    pose proof (demand_range t j i arrival option resource); specialize (nonneg t j arrival option);
    cbv beta in *; nra.
Qed.

(** Complementary slackness. The gap is zero, and is a sum of terms that are not negative. So every
    term is zero. *)
Lemma slackness :
  (forall i, In i (resources sale) -> p i > 0 -> use sale sample x i = stock i) /\
  (forall t j, In t sample -> In j (options sale) -> forgone sale p x t j = 0).
Proof.
  destruct x_optimal as [allowed x_best], p_optimal as [prices p_best].
  assert (stocked : is_stock sale stock).
  { intros i resource. apply Rle_ge. eapply Rle_trans; [|now apply allowed].
    apply sum_nonneg. intros t arrival. now apply bundle_range. }
  destruct (no_gap sale sample stock _ ranges stocked distinct real)
    as (y & q & y_allowed & _ & q_prices & closed).
  specialize (x_best y y_allowed). specialize (p_best q q_prices).
  pose proof (gap_identity sale sample stock p x allowed) as gap.
  destruct (gap_terms sale sample stock p x prices allowed) as [unsold lost].
  pose proof (fun t arrival => sum_nonneg _ _ (lost t arrival)) as each.
  pose proof (sum_nonneg _ _ unsold). pose proof (sum_nonneg _ _ each). split.
  - intros i resource priced. pose proof (term_le_sum _ _ i unsold resource) as term.
    specialize (unsold i resource). cbv beta in term. apply Rmult_eq_reg_l with (p i); lra.
  - intros t j arrival option. pose proof (term_le_sum _ _ t each arrival) as row.
    pose proof (term_le_sum _ _ j (lost t arrival) option). pose proof (lost t arrival j option).
    cbv beta in row. lra.
Qed.

(** An option that pays nothing never beats refusal. *)
Lemma rule_takes_a_choice t : In t sample -> is_choice sale t (choice sale p t).
Proof.
  intros arrival. destruct (Nat.eq_0_gt_0_cases (choice sale p t)) as [refused | sold]; [now left|].
  right. apply first_best_spec in sold. fold (choice sale p t) in sold.
  rewrite (refusal_surplus _ _ _ _ ranges) in sold.
  enough (0 <= cost sale p t (choice sale p t)) by (unfold surplus in sold; lra).
  apply sum_nonneg. intros i resource.
  apply Rmult_le_pos; [now apply Rge_le, p_optimal | now apply demand_range].
Qed.

(** By slackness x uses only choices of best surplus. With no tie there is one, so x gives it
    all. *)
Lemma agree_unless_tied t : In t sample -> ~ tied sale p t ->
  forall j, In j (options sale) -> rule sale p t j = x t j.
Proof.
  intros arrival untied.
  assert (others : forall j, In j (options sale) -> j <> choice sale p t -> x t j = 0).
  { intros j option other. destruct (classic (is_choice sale t j)) as [real_choice | unpaid]; auto.
    destruct (Rmult_integral _ _ (proj2 slackness t j arrival option))
      as [as_good | unused]; trivial.
    destruct untied. exists (choice sale p t), j. apply in_options in option.
    repeat split; auto using rule_takes_a_choice; [|lra].
    destruct (proj1 (Nat.lt_gt_cases _ _) other) as [earlier%first_best_spec | later]; trivial.
    unfold best_surplus, choice in as_good. lra. }
  intros j option. unfold rule.
  destruct (indicator_cases (j = choice sale p t)) as [[-> ->] | [other ->]]; [|now rewrite others].
  destruct x_optimal as [(_ & whole & _) _].
  rewrite <- (whole t arrival), <- (sum_one_option sale (x t) _ option). apply sum_ext.
  intros l listed.
  destruct (indicator_cases (l = choice sale p t)) as [[_ ->] | [other ->]];
    [|rewrite others by assumption]; lra.
Qed.

(** Each tied arrival changes the use of a resource by at most 1. *)
Lemma rule_is_near i : In i (resources sale) ->
  use sale sample (rule sale p) i <= stock i + ties sale sample p /\
  (p i > 0 -> stock i - ties sale sample p <= use sale sample (rule sale p) i).
Proof.
  intros resource.
  assert (near : forall sign, -1 <= sign <= 1 ->
    sign * (use sale sample (rule sale p) i - use sale sample x i) <= ties sale sample p).
  { intros sign unit. unfold use. rewrite <- sum_minus, <- sum_scale. apply sum_le.
    intros t arrival.
    destruct (indicator_cases (tied sale p t)) as [[_ ->] | [untied ->]].
    - unfold rule. rewrite (sum_one_option sale (fun j => g sale t j i)) by trivial.
      pose proof (bundle_range t i arrival resource).
      pose proof (demand_range t _ i arrival (choice_is_option sale p t) resource).
      cbv beta in *. destruct (Rle_dec 0 sign); nra.
    - rewrite (sum_ext _ _ (fun j => g sale t j i * x t j)); [lra|].
      intros j option. now rewrite agree_unless_tied. }
  pose proof (near 1 ltac:(lra)). pose proof (near (-1) ltac:(lra)). split.
  - destruct x_optimal as [(_ & _ & fits) _]. specialize (fits i resource). lra.
  - intros priced. rewrite <- (proj1 slackness i resource priced). lra.
Qed.

End Sample.

Theorem lemma_8 : Lemma_8.
Proof.
  intros sale p x u differs ranges p_optimal x_optimal tidy few.
  pose proof (seq_NoDup (n sale) 0) as distinct. pose proof (incl_refl (arrivals sale)) as real.
  split.
  - apply Rle_trans with (2 := few), sum_le. intros t arrival. apply indicator_le.
    intros (j & option & differ). apply NNPP. intros untied.
    now apply differ, (agree_unless_tied sale (arrivals sale) (b sale)).
  - intros i resource.
    destruct (rule_is_near sale (arrivals sale) (b sale) p x) with (i := i); trivial.
    unfold u. lra.
Qed.

(** Lemma 8, for the first l arrivals of an order. *)
Lemma learned_rule_is_near sale order l stock p i :
  in_range sale -> assumption_3 sale -> In order (orders (n sale)) -> is_stock sale stock ->
  optimal_prices sale (firstn l order) stock p -> In i (resources sale) ->
  use sale (firstn l order) (rule sale p) i <= stock i + m sale /\
  (p i > 0 -> stock i - m sale <= use sale (firstn l order) (rule sale p) i).
Proof.
  intros ranges general possible stocked optimal resource.
  pose proof (sample_NoDup possible l) as distinct. pose proof (sample_incl possible l) as real.
  destruct (strong_duality sale _ stock _ ranges stocked distinct real)
    as (x & _ & best & tidy & _).
  destruct (rule_is_near sale (firstn l order) stock p x) with (i := i); trivial.
  specialize (general p (proj1 optimal)). unfold ties in general.
  rewrite <- (sum_order possible), (sum_split l) in general.
  enough (0 <= ties sale (skipn l order) p) by (unfold ties in *; lra).
  apply sum_nonneg. intros; apply indicator_range.
Qed.

(** Selling enough is earning enough: the rule collects every best surplus, and the fraction theta
    of the stock's worth. *)
Lemma sells_enough sale sample stock p theta :
  in_range sale -> is_stock sale stock -> are_prices sale p -> 0 <= theta <= 1 ->
  (forall i, In i (resources sale) -> p i > 0 ->
     use sale sample (rule sale p) i >= theta * stock i) ->
  value sale sample (rule sale p) >= theta * optimum sale sample stock.
Proof.
  intros ranges stocked prices theta_range sells. apply Rle_ge. eapply Rle_trans.
  { apply Rmult_le_compat_l, (optimum_le_dual _ _ _ _ ranges stocked p prices). lra. }
  rewrite (value_split sale sample p). unfold dual_bound.
  rewrite Rmult_plus_distr_l, <- !sum_scale. apply Rplus_le_compat; apply sum_le.
  - intros i resource. destruct (prices i resource) as [priced | ->]; [|lra].
    specialize (sells i resource priced). nra.
  - intros t _. unfold rule. rewrite (sum_one_option sale (surplus sale p t)) by trivial.
    pose proof (best_is_best sale p t 0 (refusal_is_option sale)) as nonneg.
    rewrite (refusal_surplus _ _ _ _ ranges) in nonneg. unfold best_surplus in *. nra.
Qed.
