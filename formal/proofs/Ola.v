(** Lemmas 2 and 3, and Proposition 1. Lemma 1 says what the learned prices sell to the sample.
    The sampling bound, for all prices at once, carries that over to all the bids. *)
From OLP.proofs Require Export AllPrices Tails Guard FairShare Ties.

Section Ola.
Variables (sale : Sale) (eps : R) (solver : Solver).
Hypotheses (many : n sale >= 4) (ranges : in_range sale) (eps_range : 0 < eps < 1).
Hypothesis large : forall i, In i (resources sale) ->
  b sale i >= 6 * m sale * ln (n sale / eps) / eps ^ 3.
Hypothesis solves : solves_for_ola sale eps solver.

Local Notation all_orders := (orders (n sale)).
Local Notation s := (sample_size (n sale) eps).
Local Notation rho := (s / n sale).
Local Notation p order := (learned solver s order).

Lemma ola_sample : (s <= n sale)%nat /\ eps <= rho.
Proof. destruct (sample_size_spec (n sale) eps) as [[_ fits] share]; auto; lra. Qed.

Lemma ola_stocked : is_stock sale (b sale) /\ is_stock sale (ola_stock sale eps).
Proof.
  assert (is_stock sale (b sale)) by (apply (large_stock_is_stock sale 6 eps 3); auto; lra).
  split; [assumption|]. apply share_is_stock; [assumption|]. destruct ola_sample. nra.
Qed.

(** The stock pays for the union bound, and for the m bids that may tie. *)
Lemma ola_margin i : In i (resources sale) ->
  0 < b sale i /\ 6 * m sale * ln (n sale / eps) <= eps ^ 2 * (rho * b sale i) /\
  m sale <= eps * (rho * b sale i).
Proof.
  intros resource. pose proof (some_resource i _ resource) as some.
  pose proof (logarithm_at_least_1 (n sale) eps many eps_range) as logarithm.
  assert (cube : 0 < eps ^ 3) by (apply pow_lt; lra).
  pose proof (times_denominator _ _ _ cube (large i resource)) as paid.
  assert (m sale <= m sale * ln (n sale / eps)) by nra. assert (0 < b sale i) by nra.
  assert (share : eps * b sale i <= rho * b sale i) by (destruct ola_sample; nra).
  set (c := rho * b sale i) in *. assert (0 <= eps * c) by (apply Rmult_le_pos; nra).
  apply (Rmult_le_compat_l (eps ^ 2)) in share; [|apply pow2_ge_0]. repeat split; nra.
Qed.

(** Bad events, each of which the sampling bound makes rare, are together rare. *)
Lemma ola_union (bad : nat -> R -> R -> Prop) :
  (forall i Y, In i (resources sale) -> (forall t, In t (bids sale) -> 0 <= Y t <= 1) ->
     chance all_orders (fun order => bad i (sum (firstn s order) Y) (sum (bids sale) Y))
     <= exp (- (eps ^ 2 * (rho * b sale i) / 3))) ->
  chance all_orders (fun order => forall q i, In i (resources sale) ->
    ~ bad i (use sale (firstn s order) (rule sale q) i) (use sale (bids sale) (rule sale q) i))
  >= 1 - eps ^ 2.
Proof.
  intros rare.
  assert (whole : forall order Y, In order all_orders ->
    sum (firstn (n sale) order) Y = sum (bids sale) Y).
  { intros order Y possible. rewrite firstn_all2 by now rewrite (order_length possible).
    apply (sum_order possible). }
  eapply likely_unless; [trivial | |].
  2:{ eapply Rle_trans; [|apply (union_is_small (n sale) (m sale) eps many eps_range)].
      apply (all_prices_at_once sale (fun i sold => bad i (sold s) (sold (n sale))));
        [lra | assumption | apply exp_nonneg |].
      intros i Y resource Y_range. eapply chance_within.
      2:{ eapply Rle_trans; [apply (rare i Y resource Y_range)|].
          apply exp_le. pose proof (ola_margin i resource). lra. }
      intros order possible. now rewrite whole. }
  intros order possible none q i resource happens. apply none. exists q, i.
  unfold use at 2. now rewrite whole.
Qed.

Lemma ola_does_not_oversell :
  chance all_orders (fun order =>
    forall i, In i (resources sale) -> use sale (bids sale) (rule sale (p order)) i <= b sale i)
  >= 1 - eps ^ 2.
Proof.
  destruct ola_sample as [fits share]. eapply Rge_trans.
  2:{ (* The bad event: prices that oversell look modest on the sample. *)
      apply (ola_union (fun i F T => F <= (1 - eps) * (rho * b sale i) /\ T > b sale i)).
      intros i Y resource Y_range. destruct (ola_margin i resource) as (stock_pos & _).
      destruct (Rlt_dec (b sale i) (sum (bids sale) Y)) as [oversells | keeps].
      - eapply chance_within; [intros order _ [modest _]; exact modest|].
        eapply Rle_trans; [apply sample_short; (assumption || nra)|]. apply exp_le.
        assert (0 <= eps ^ 2 * (rho * b sale i)) by (apply Rmult_le_pos; nra). lra.
      - apply chance_never; [tauto | apply exp_nonneg]. }
  apply Rle_ge, chance_le. intros order possible typical i resource.
  destruct (learned_rule_fits ranges possible (proj2 ola_stocked) (solves order possible))
    as [_ modest].
  specialize (typical (p order) i resource). specialize (modest i resource).
  unfold ola_stock, share_of_stock in modest. lra.
Qed.

Hypothesis general : assumption_3 sale.

Lemma ola_earns_enough :
  chance all_orders (fun order =>
    value sale (bids sale) (rule sale (p order)) >= (1 - 3 * eps) * OPT sale)
  >= 1 - eps ^ 2.
Proof.
  destruct ola_sample as [fits share], ola_stocked as [stocked sample_stocked]. eapply Rge_trans.
  2:{ (* The bad event: the prices sell much to the sample, and yet too little overall. *)
      apply (ola_union (fun i F T =>
        (1 - 2 * eps) * (rho * b sale i) <= F /\ T < (1 - 3 * eps) * b sale i)).
      intros i Y resource Y_range. destruct (ola_margin i resource) as (stock_pos & _).
      destruct (Rlt_dec (sum (bids sale) Y) ((1 - 3 * eps) * b sale i)) as [slow | fast].
      - pose proof (sample_mean_nonneg (n sale) s Y Y_range) as mean_nonneg.
        apply (Rmult_lt_compat_l rho) in slow; [|lra]. assert (c_pos : 0 < rho * b sale i) by nra.
        replace (rho * (_ * b sale i)) with ((1 - 3 * eps) * (rho * b sale i)) in slow by ring.
        set (c := rho * b sale i) in *.
        apply (chance_within _
          (fun order => (1 - 3 * eps) * c + eps * c <= sum (firstn s order) Y));
          [intros; lra|].
        eapply Rle_trans; [apply upper_tail; (assumption || nra)|].
        apply exp_le, Ropp_le_contravar, le_div; [nra|].
        assert (0 <= (eps * c) ^ 2 * (1 + 5 * eps))
          by (apply Rmult_le_pos; [apply pow2_ge_0 | lra]).
        lra.
      - apply chance_never; [tauto | apply exp_nonneg]. }
  apply Rle_ge, chance_le. intros order possible typical.
  destruct (Rle_dec 0 (1 - 3 * eps)) as [promised | empty].
  - apply selling_enough; [assumption | now apply solves | lra |]. intros i resource priced.
    pose proof (learned_rule_sells_enough ranges possible sample_stocked (solves order possible) i
                  general resource priced) as much.
    specialize (typical (p order) i resource). destruct (ola_margin i resource) as (_ & _ & ties).
    unfold ola_stock, share_of_stock in much. lra.
  - pose proof (rule_earns_nonneg sale _ (p order) ranges (incl_refl _)).
    assert (0 <= OPT sale) by now apply optimum_nonneg. nra.
Qed.

(** If the imagined sale fits, OLA earns what it does, but for the sample. *)
Lemma ola_in_good_order order : In order all_orders ->
  (forall i, In i (resources sale) -> use sale (bids sale) (rule sale (p order)) i <= b sale i) ->
  value sale (bids sale) (rule sale (p order)) - optimum sale (firstn s order) (ola_stock sale eps)
  <= sum (ola sale eps solver order) (pi sale).
Proof.
  intros possible fits. unfold ola. rewrite guard_idle; auto using ola_wants_bids.
  - pose proof (value_le_optimum _ _ _ _
      (learned_rule_fits ranges possible (proj2 ola_stocked) (solves order possible))) as sample.
    unfold value in *. rewrite sum_wanted, <- (sum_order possible), (sum_split s order). lra.
  - intros i resource. eapply Rle_trans; [|now apply fits].
    pose proof (rule_uses_nonneg sale _ (p order) i ranges (sample_incl possible s) resource).
    unfold use in *. rewrite sum_wanted, <- (sum_order possible), (sum_split s order). lra.
Qed.

(** In a good order, where Lemmas 2 and 3 both hold, OLA earns (1 - 3 eps) OPT less the optimum of
    its sample. By Lemma 4 that averages at most 2 eps OPT. Other orders have a chance of at most
    eps/2, and earn at least 0. *)
Lemma ola_without_noise : 1 / n sale <= eps <= 1 / 4 ->
  mean all_orders (fun order => sum (ola sale eps solver order) (pi sale))
  >= (1 - 5.5 * eps) * OPT sale.
Proof.
  intros small. destruct ola_sample as [fits%le_INR share], ola_stocked as [stocked sample_stocked].
  pose proof ola_does_not_oversell as lemma_2. pose proof ola_earns_enough as lemma_3.
  match type of lemma_2 with chance _ ?P >= _ => match type of lemma_3 with chance _ ?Q >= _ =>
    pose proof (chance_and all_orders P Q (orders_inhabited _)) as both;
    set (good := fun order => P order /\ Q order) in both end end.
  assert (opt_nonneg : 0 <= OPT sale) by now apply optimum_nonneg.
  set (given_up order := optimum sale (firstn s order) (ola_stock sale eps)).
  assert (sample : mean all_orders given_up <= 2 * eps * OPT sale).
  { eapply Rle_trans; [apply lemma_4; trivial|].
    - intros i resource. split; [now apply Rge_le, sample_stocked|].
      apply Rmult_le_compat_r; [now apply Rge_le, stocked | nra].
    - apply Rmult_le_compat_r, sample_share_at_most; lra. }
  apply Rle_ge, Rle_trans with (mean all_orders (fun order =>
    (1 - 3 * eps) * OPT sale * indicator (good order) - given_up order)).
  - rewrite mean_minus, mean_scale. fold (chance all_orders good).
    assert (gain : 1 - 3.5 * eps <= (1 - 3 * eps) * chance all_orders good).
    { apply Rle_trans with ((1 - 3 * eps) * (1 - eps / 2)); [|apply Rmult_le_compat_l]; nra. }
    apply (Rmult_le_compat_r (OPT sale)) in gain; lra.
  - apply mean_le. intros order possible.
    destruct (indicator_cases (good order)) as [[[within earns] ->] | [_ ->]].
    + pose proof (ola_in_good_order order possible within). unfold given_up. lra.
    + assert (0 <= given_up order) by now apply optimum_nonneg.
      enough (0 <= sum (ola sale eps solver order) (pi sale)) by lra.
      now apply earns_nonneg, ola_wants_bids.
Qed.

End Ola.

Theorem lemma_2 : Lemma_2.
Proof. exact ola_does_not_oversell. Qed.

Theorem lemma_3 : Lemma_3.
Proof. intros sale eps solver p **. now apply ola_earns_enough. Qed.

Theorem proposition_1 : Proposition_1.
Proof.
  intros sale seen eps solver some%Rge_le ranges eps_range large broken solves.
  destruct (eps_n_at_least_1 (n sale) eps some (proj1 eps_range)) as [eps_pos enough].
  destruct (seen_is_alike sale seen eps ranges broken) as (seen_ranges & same_n & same_m & same_b).
  assert (stocked : is_stock sale (b sale))
    by (apply (large_stock_is_stock sale 6 eps 3); auto; lra).
  replace (1 - 6 * eps) with (1 - 5.5 * eps - eps / 2) by lra.
  apply (paid_by_true_rewards sale seen); trivial; try lra; rewrite <- same_n in *.
  { intros order possible t taken%guard_incl. revert t taken. now apply ola_wants_bids. }
  destruct (Rle_dec eps (1 / 4)) as [small | empty].
  - apply ola_without_noise; rewrite ?same_m, ?same_b; trivial; try lra; [nra | apply broken].
  - (* The promise is below 0. *)
    assert (0 <= OPT seen) by (apply optimum_nonneg; unfold is_stock; now rewrite same_m, same_b).
    apply Rle_ge, mean_at_least; [trivial|]. intros order possible.
    apply Rle_trans with 0; [nra | now apply earns_nonneg, ola_wants_bids].
Qed.
