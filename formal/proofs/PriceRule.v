(** Lemma 1, and what follows from it: at optimal prices the price rule is nearly the optimum. *)
From OLP.statements Require Export LearningOnce.
From OLP.proofs Require Export Optimum.

Lemma rule_cases sale p t :
  0 < surplus sale p t /\ rule sale p t = 1 \/ surplus sale p t <= 0 /\ rule sale p t = 0.
Proof.
  unfold rule, surplus. destruct (indicator_cases (wants sale p t)) as [[yes ->] | [no ->]];
    unfold wants in *; lra.
Qed.

Lemma rule_range sale p t : 0 <= rule sale p t <= 1.
Proof. apply indicator_range. Qed.

Lemma rule_earns_nonneg sale sample p :
  in_range sale -> incl sample (bids sale) -> 0 <= value sale sample (rule sale p).
Proof.
  intros ranges real_bids. apply sum_nonneg. intros t bid%real_bids.
  apply Rmult_le_pos; [now apply Rge_le, ranges | apply rule_range].
Qed.

Lemma rule_uses_nonneg sale sample p i : in_range sale -> incl sample (bids sale) ->
  In i (resources sale) -> 0 <= use sale sample (rule sale p) i.
Proof.
  intros ranges real_bids resource. apply sum_nonneg. intros t bid%real_bids.
  apply Rmult_le_pos; [now apply ranges | apply rule_range].
Qed.

Section Sample.
Variables (sale : Sale) (sample : list nat) (stock p : nat -> R).
Hypotheses (ranges : in_range sale) (distinct : NoDup sample) (real_bids : incl sample (bids sale)).
Hypothesis p_optimal : optimal_prices sale sample stock p.

Let demand_range t i (bid : In t sample) := proj2 ranges t i (real_bids t bid).

Definition ties : R := sum sample (fun t => indicator (pi sale t > 0 /\ pi sale t = cost sale p t)).

Section Solution.
Variable x : nat -> R.
Hypothesis x_optimal : optimal_solution sale sample stock x.

(** Complementary slackness: the gap is zero, so every term of it is. *)
Lemma slackness :
  (forall i, In i (resources sale) -> p i > 0 -> use sale sample x i = stock i) /\
  (forall t, In t sample -> surplus sale p t * x t = Rmax 0 (surplus sale p t)).
Proof.
  destruct x_optimal as [allowed x_best], p_optimal as [prices p_best].
  assert (stocked : is_stock sale stock).
  { intros i resource. apply Rle_ge. eapply Rle_trans; [|now apply allowed].
    apply sum_nonneg. intros t bid.
    apply Rmult_le_pos; [now apply demand_range | now apply allowed]. }
  destruct (no_gap sale sample stock stocked distinct) as (y & q & y_allowed & q_prices & closed).
  specialize (x_best y y_allowed). specialize (p_best q q_prices).
  pose proof (gap_identity sale sample stock p x) as gap.
  destruct (gap_terms sale sample stock p x prices allowed) as [unsold lost].
  pose proof (sum_nonneg _ _ unsold). pose proof (sum_nonneg _ _ lost). split.
  - intros i resource priced. pose proof (term_le_sum _ _ i unsold resource) as term.
    specialize (unsold i resource). cbv beta in term.
    apply Rmult_eq_reg_l with (p i); lra.
  - intros t bid. pose proof (term_le_sum _ _ t lost bid) as term.
    specialize (lost t bid). cbv beta in term. lra.
Qed.

(** The two agree unless the bid ties, and then the rule is the smaller. *)
Lemma agree_or_tie t : In t sample ->
  rule sale p t = x t \/ surplus sale p t = 0 /\ rule sale p t = 0.
Proof.
  intros bid. pose proof (proj2 slackness t bid) as tight.
  destruct (rule_cases sale p t) as [[gain ->] | [[loss | tie] ->]].
  - left. rewrite Rmax_right in tight by lra. nra.
  - left. rewrite Rmax_left in tight by lra. nra.
  - now right.
Qed.

Lemma rule_below t : In t sample -> rule sale p t <= x t.
Proof.
  intros bid. pose proof (proj1 (proj1 x_optimal) t bid). destruct (agree_or_tie t bid); lra.
Qed.

Lemma rule_within i : In i (resources sale) -> use sale sample (rule sale p) i <= stock i.
Proof.
  intros resource. eapply Rle_trans; [|now apply x_optimal]. apply sum_le. intros t bid.
  apply Rmult_le_compat_l; [now apply demand_range | now apply rule_below].
Qed.

Hypothesis refuses_free : forall t, In t sample -> pi sale t = 0 -> x t = 0.

Lemma few_differ : sum sample (fun t => indicator (rule sale p t <> x t)) <= ties.
Proof.
  apply sum_le. intros t bid. apply indicator_le. intros differ.
  destruct (agree_or_tie t bid) as [same | [tie refused]]; [contradiction|].
  unfold surplus in tie. split; [|lra].
  destruct (proj1 ranges t (real_bids t bid)) as [paid | free]; [assumption|].
  rewrite refuses_free in differ by assumption. contradiction.
Qed.

(** The optimum sells out, and each bid that the rule drops uses at most one unit. *)
Lemma rule_nearly_sells_out i : In i (resources sale) -> p i > 0 ->
  stock i - ties <= use sale sample (rule sale p) i.
Proof.
  intros resource priced. rewrite <- (proj1 slackness i resource priced).
  enough (use sale sample x i - use sale sample (rule sale p) i <= ties) by lra.
  eapply Rle_trans; [|apply few_differ]. unfold use. rewrite <- sum_minus.
  apply sum_le. intros t bid.
  destruct (indicator_cases (rule sale p t <> x t)) as [[_ ->] | [->%NNPP ->]]; [|lra].
  pose proof (demand_range t i bid resource). pose proof (proj1 (proj1 x_optimal) t bid).
  pose proof (rule_range sale p t). nra.
Qed.

End Solution.

(** An optimal solution stays optimal when it drops the bids that pay nothing. *)
Lemma tidy_solution_exists : is_stock sale stock ->
  exists x, optimal_solution sale sample stock x /\
  forall t, In t sample -> pi sale t = 0 -> x t = 0.
Proof.
  intros stocked.
  destruct (strong_duality sale sample stock distinct stocked)
    as (x & _ & [[shares fits] best] & _).
  exists (fun t => if holds (pi sale t = 0) then 0 else x t). split; [split; [split|]|].
  - intros t bid%shares. destruct holds; lra.
  - intros i resource. eapply Rle_trans; [|now apply fits]. apply sum_le. intros t bid.
    apply Rmult_le_compat_l; [now apply demand_range|]. apply shares in bid. destruct holds; lra.
  - intros y allowed. eapply Rle_trans; [now apply best|]. apply sum_le. intros t _.
    destruct (holds_spec (pi sale t = 0)) as [-> | _]; lra.
  - intros t _ free. now rewrite holds_true.
Qed.

End Sample.

Theorem lemma_1 : Lemma_1.
Proof.
  intros sale p x u ranges p_optimal x_optimal refuses_free.
  pose proof (seq_NoDup (n sale) 0) as distinct. pose proof (incl_refl (bids sale)) as real_bids.
  split; [|split].
  - now apply (rule_below sale _ (b sale)).
  - now apply (rule_within sale _ (b sale) p) with (x := x).
  - intros general. specialize (general p (proj1 p_optimal)).
    fold (ties sale (bids sale) p) in general.
    split.
    + eapply Rle_trans; [now apply (few_differ sale _ (b sale)) | assumption].
    + intros i resource priced. apply Rle_ge.
      eapply Rle_trans; [|now apply (rule_nearly_sells_out sale _ (b sale) p) with (x := x)]. lra.
Qed.

(** * Lemma 1, for the first l bids of an order *)

Section Learned.
Context {sale : Sale} {order : list nat} {l : nat} {stock p : nat -> R}.
Hypotheses (ranges : in_range sale) (possible : In order (orders (n sale))).
Hypotheses (stocked : is_stock sale stock)
  (p_optimal : optimal_prices sale (firstn l order) stock p).

Let distinct := sample_NoDup possible l.
Let real_bids := sample_incl possible l.

Lemma learned_rule_fits : feasible sale (firstn l order) stock (rule sale p).
Proof.
  destruct (tidy_solution_exists sale _ stock ranges distinct real_bids stocked) as (x & best & _).
  split; [intros; apply rule_range | now apply rule_within with (x := x)].
Qed.

Lemma learned_rule_sells_enough i : assumption_3 sale -> In i (resources sale) -> p i > 0 ->
  stock i - m sale <= use sale (firstn l order) (rule sale p) i.
Proof.
  intros general resource priced.
  destruct (tidy_solution_exists sale _ stock ranges distinct real_bids stocked)
    as (x & best & tidy).
  eapply Rle_trans; [|now apply (rule_nearly_sells_out sale _ stock p) with (x := x)].
  specialize (general p (proj1 p_optimal)).
  rewrite <- (sum_order possible), (sum_split l) in general.
  enough (0 <= ties sale (skipn l order) p) by (unfold ties in *; lra).
  apply sum_nonneg. intros; apply indicator_range.
Qed.

End Learned.

(** * Selling enough is earning enough

    The rule collects every positive surplus, and the share theta of the stock's worth. *)
Lemma sells_enough sale sample stock p theta :
  is_stock sale stock -> are_prices sale p -> 0 <= theta <= 1 ->
  (forall i, In i (resources sale) -> p i > 0 ->
     use sale sample (rule sale p) i >= theta * stock i) ->
  value sale sample (rule sale p) >= theta * optimum sale sample stock.
Proof.
  intros stocked prices theta_range sells. apply Rle_ge.
  eapply Rle_trans; [apply Rmult_le_compat_l, (optimum_le_dual _ _ _ stocked p prices); lra|].
  rewrite (value_split sale sample p). unfold dual_bound.
  rewrite Rmult_plus_distr_l, <- !sum_scale. apply Rplus_le_compat; apply sum_le.
  - intros i resource. destruct (prices i resource) as [priced | ->]; [|lra].
    specialize (sells i resource priced). nra.
  - intros t _. destruct (rule_cases sale p t) as [[gain ->] | [loss ->]].
    + rewrite Rmax_right; nra.
    + rewrite Rmax_left; lra.
Qed.

Theorem selling_enough : Selling_enough.
Proof. intros sale p theta. apply sells_enough. Qed.
