(** Lemmas 5 and 6, and Theorem 1. In each phase, Lemma 1 says what the learned prices sell to the
    sample, and the tails of a phase, for all prices at once, carry that over to the phase. *)
From OLP.proofs Require Export AllPrices PhaseTails Guard FairShare Ties.

Section Dla.
Variables (sale : Sale) (eps : R) (solver : Solver).
Hypotheses (many : n sale >= 4) (ranges : in_range sale) (eps_range : 1 / n sale <= eps < 1).
Hypothesis large : forall i, In i (resources sale) ->
  b sale i >= 10 * m sale * ln (n sale / eps) / eps ^ 2.
Hypothesis solves : solves_for_dla sale eps solver.

Local Notation all_orders := (orders (n sale)).
Local Notation times := (learning_times (n sale) eps).
Local Notation h l := (shrink (n sale) eps l).
Local Notation l' l := (phase_end (n sale) l).
Local Notation c l i := (INR l / n sale * b sale i).
Local Notation x l order := (rule sale (learned solver l order)).
Local Notation theta l := (1 - 2 * h l - eps / 10).

Lemma dla_basics : 1 <= n sale /\ 0 < eps < 1 /\ is_stock sale (b sale).
Proof.
  destruct (eps_n_at_least_1 (n sale) eps) as [eps_pos _]; try lra. repeat split; try lra.
  apply (large_stock_is_stock sale 10 eps 2); auto; lra.
Qed.

Let some := proj1 dla_basics.
Let eps_inside := proj1 (proj2 dla_basics).
Let stocked := proj2 (proj2 dla_basics).
Let time_range := learning_time_range (n sale) eps some eps_range.
Let margin := shrink_spec (n sale) eps some eps_range.

Lemma dla_stocked l : In l times -> is_stock sale (dla_stock sale eps l).
Proof.
  intros listed. apply share_is_stock; [exact stocked|].
  pose proof (time_range l listed). pose proof (margin l listed). pose proof eps_inside. nra.
Qed.

(** The stock pays for the m bids that may tie. *)
Lemma dla_margin i : In i (resources sale) ->
  0 < b sale i /\ 10 * m sale * ln (n sale / eps) <= eps ^ 2 * b sale i /\
  10 * m sale <= eps ^ 2 * b sale i.
Proof.
  intros resource. pose proof (some_resource i _ resource) as some_m.
  pose proof (logarithm_at_least_1 (n sale) eps many eps_inside) as logarithm.
  assert (square : 0 < eps ^ 2) by (apply pow_lt, eps_inside).
  pose proof (times_denominator _ _ _ square (large i resource)) as paid.
  assert (m sale <= m sale * ln (n sale / eps)) by nra. repeat split; nra.
Qed.

(** It pays for the union bound too, with a factor eps to spare for the number of phases. *)
Lemma one_event l i : In l times -> In i (resources sale) ->
  exp (- (h l ^ 2 * c l i / 4)) <= eps * exp (- (2 * m sale * ln (n sale / eps))).
Proof.
  intros listed resource. pose proof eps_inside as inside.
  rewrite <- Rmult_assoc, (proj2 (margin l listed)).
  rewrite <- (exp_ln eps) at 2 by lra. rewrite <- exp_plus. apply exp_le.
  destruct (dla_margin i resource) as (_ & paid & _). pose proof (some_resource i _ resource).
  pose proof (logarithm_at_least_1 (n sale) eps many inside).
  assert (twice : - 2 * ln eps <= ln (n sale / eps)).
  { pose proof (ln_le (1 / n sale) eps ltac:(apply Rdiv_lt_0_compat; lra) (proj1 eps_range))
      as logs.
    rewrite ln_ratio, ln_1 in logs by lra. rewrite ln_ratio; lra. }
  nra.
Qed.

Lemma dla_union (bad : nat -> nat -> (nat -> R) -> Prop) :
  (forall l i Y, In l times -> In i (resources sale) ->
     (forall t, In t (bids sale) -> 0 <= Y t <= 1) ->
     chance all_orders (fun order => bad l i (fun j => sum (firstn j order) Y))
     <= exp (- (h l ^ 2 * c l i / 4))) ->
  chance all_orders (fun order => forall l p i, In l times -> In i (resources sale) ->
    ~ bad l i (fun j => use sale (firstn j order) (rule sale p) i))
  >= 1 - eps ^ 2.
Proof.
  intros rare. eapply likely_unless; [trivial | |].
  2:{ eapply Rle_trans; [|apply (union_is_small (n sale) (m sale) eps many eps_inside)].
      apply (all_prices_at_once sale (fun i sold => exists l, In l times /\ bad l i sold));
        [exact some | assumption | apply exp_nonneg |].
      intros i Y resource Y_range. eapply Rle_trans.
      - apply union_bound. intros l listed.
        eapply Rle_trans; [now apply rare | now apply one_event].
      - rewrite <- Rmult_assoc. rewrite <- (Rmult_1_l (exp _)) at 2.
        apply Rmult_le_compat_r; [apply exp_nonneg | exact (few_phases _ _ some eps_range)]. }
  intros order _ none l p i listed resource happens. apply none. eauto 6.
Qed.

Definition keeps_to_shares (order : list nat) : Prop :=
  forall i l, In i (resources sale) -> In l times ->
  use sale (phase l order) (x l order) i <= allowance (n sale) eps l * b sale i.

Lemma dla_does_not_oversell : chance all_orders keeps_to_shares >= 1 - eps ^ 2.
Proof.
  eapply Rge_trans.
  2:{ apply (dla_union (fun l i sold =>
        sold l <= (1 - h l) * c l i /\ sold (l' l) - sold l > allowance (n sale) eps l * b sale i)).
      intros l i Y listed resource Y_range. destruct (margin l listed) as [h_range square].
      eapply chance_within.
      2:{ apply (phase_overshoot (n sale) l Y (b sale i) (h l)) with (eps := eps); trivial;
            [now apply time_range | now apply dla_margin | left; apply eps_inside | now right]. }
      intros order possible.
      rewrite firstn_phase_end, sum_app by apply (order_length possible). lra. }
  apply Rle_ge, chance_le. intros order possible typical i l resource listed.
  destruct (learned_rule_fits ranges possible (dla_stocked l listed)
    (solves order l possible listed))
    as [_ modest].
  specialize (typical l (learned solver l order) i listed resource). specialize (modest i resource).
  unfold use, dla_stock, share_of_stock in *.
  rewrite firstn_phase_end, sum_app in typical by apply (order_length possible). lra.
Qed.

Hypothesis general : assumption_3 sale.

Definition earns_its_steps (order : list nat) : Prop :=
  forall l, In l times ->
  value sale (firstn (l' l) order) (x l order) >= theta l * OPT_so_far sale (l' l) order.

(** Lemma 6. The prices sell the sample nearly all of its stock of each resource that has a price.
    It is unlikely that any prices do so and yet sell too little up to the end of the phase. And
    selling enough is earning enough. *)
Lemma dla_earns_enough : chance all_orders earns_its_steps >= 1 - eps ^ 2.
Proof.
  pose proof eps_inside as inside. eapply Rge_trans.
  2:{ apply (dla_union (fun l i sold => 0 <= theta l /\
        (theta l + h l) * c l i <= sold l /\ sold (l' l) < theta l * c (l' l) i)).
      intros l i Y listed resource Y_range. destruct (margin l listed) as [h_range _].
      destruct (Rle_dec 0 (theta l)) as [promised | empty].
      - eapply chance_within; [intros order _ [_ happens]; exact happens|].
        apply phase_undershoot; trivial; [now apply time_range | now apply dla_margin | lra].
      - apply chance_never; [tauto | apply exp_nonneg]. }
  apply Rle_ge, chance_le. intros order possible typical l listed.
  destruct (margin l listed) as [h_range _]. pose proof (solves order l possible listed) as optimal.
  destruct (Rle_dec 0 (theta l)) as [promised | empty].
  - apply sells_enough; [exact (stock_so_far _ _ stocked) | apply optimal | lra |].
    intros i resource priced.
    pose proof (learned_rule_sells_enough ranges possible (dla_stocked l listed) optimal i
                  general resource priced) as much.
    assert (ties : m sale <= eps / 10 * c l i).
    { destruct (dla_margin i resource) as (stock_pos & _ & paid),
        (time_range l listed) as [_ share].
      apply (Rmult_le_compat_r (eps * b sale i)) in share; [lra | apply Rmult_le_pos; lra]. }
    specialize (typical l (learned solver l order) i listed resource).
    unfold dla_stock, share_of_stock in *. lra.
  - pose proof (rule_earns_nonneg sale _ (learned solver l order) ranges
      (sample_incl possible (l' l))).
    assert (0 <= OPT_so_far sale (l' l) order)
      by exact (optimum_nonneg _ _ _ (stock_so_far _ _ stocked)).
    nra.
Qed.

(** If the phases keep to their shares, the guard never acts. *)
Lemma dla_in_good_order order : In order all_orders -> keeps_to_shares order ->
  sum (dla sale eps solver order) (pi sale) =
  sum times (fun l => value sale (phase l order) (x l order)).
Proof.
  intros possible keeps. unfold dla. rewrite guard_idle; auto using dla_wants_bids.
  - rewrite sum_flat_map. apply sum_ext. intros l _. apply sum_wanted.
  - intros i resource. rewrite sum_flat_map.
    apply Rle_trans with (sum times (fun l => allowance (n sale) eps l * b sale i)).
    + apply sum_le. intros l listed. rewrite sum_wanted. now apply keeps.
    + rewrite sum_scale_r. pose proof (allowances_fit _ _ some eps_range) as fit.
      apply (Rmult_le_compat_r (b sale i)) in fit; [lra | now apply Rge_le, stocked].
Qed.

(** What the learned prices earn from their own sample is at most its optimum. *)
Lemma sample_earnings order l : In order all_orders -> In l times ->
  value sale (firstn l order) (x l order) <= OPT_so_far sale l order.
Proof.
  intros possible listed. pose proof (dla_stocked l listed) as sample_stocked.
  eapply Rle_trans.
  - apply value_le_optimum, (learned_rule_fits ranges possible sample_stocked). now apply solves.
  - apply optimum_grows; trivial. intros i resource.
    apply Rmult_le_compat_r; [now apply Rge_le, stocked|].
    pose proof (time_range l listed). pose proof (margin l listed). pose proof eps_inside. nra.
Qed.

Lemma dla_without_noise : eps <= 1 / 4 ->
  mean all_orders (fun order => sum (dla sale eps solver order) (pi sale))
  >= (1 - 14.5 * eps) * OPT sale.
Proof.
  intros small. apply (phases_add_up (n sale) eps some eps_range _ (OPT_so_far sale) _
    (fun order => keeps_to_shares order /\ earns_its_steps order) small).
  - pose proof (chance_and all_orders keeps_to_shares earns_its_steps (orders_inhabited _)).
    pose proof dla_does_not_oversell. pose proof dla_earns_enough. lra.
  - intros order possible. split; [now apply earns_nonneg, dla_wants_bids|].
    split; [exact (OPT_at_the_end sale order some stocked possible)|].
    intros j. exact (optimum_nonneg _ _ _ (stock_so_far _ _ stocked)).
  - intros j enough%le_INR. exact (lemma_7 sale j stocked enough).
  - intros order possible [keeps earns]. rewrite dla_in_good_order by assumption.
    apply sum_le. intros l listed. specialize (earns l listed).
    pose proof (sample_earnings order l possible listed) as sample. unfold value in *.
    rewrite firstn_phase_end, sum_app in earns by apply (order_length possible). lra.
Qed.

End Dla.

Theorem lemma_5 : Lemma_5.
Proof.
  intros sale eps solver many ranges eps_range large solves.
  eapply Rge_trans; [|now apply (dla_does_not_oversell sale eps solver)].
  apply Rle_ge, chance_le. intros order _ keeps i l resource listed sold.
  specialize (keeps i l resource listed). fold sold in keeps. unfold allowance in keeps.
  destruct (Nat.leb_spec (2 * l) (n sale)) as [length%le_INR | length%lt_INR];
    rewrite INR_double in length; lra.
Qed.

Theorem lemma_6 : Lemma_6.
Proof. intros sale eps solver **. now apply dla_earns_enough. Qed.

Theorem theorem_1 : Theorem_1.
Proof.
  intros sale seen eps solver some%Rge_le ranges eps_range large broken solves.
  destruct (eps_n_at_least_1 (n sale) eps some (proj1 eps_range)) as [eps_pos enough].
  destruct (seen_is_alike sale seen eps ranges broken) as (seen_ranges & same_n & same_m & same_b).
  assert (stocked : is_stock sale (b sale))
    by (apply (large_stock_is_stock sale 10 eps 2); auto; lra).
  replace (1 - 15 * eps) with (1 - 14.5 * eps - eps / 2) by lra.
  apply (paid_by_true_rewards sale seen); trivial; try lra; rewrite <- same_n in *.
  { intros order possible t taken%guard_incl. revert t taken. now apply dla_wants_bids. }
  destruct (Rle_dec eps (1 / 4)) as [small | empty].
  - apply dla_without_noise; rewrite ?same_m, ?same_b; trivial; [nra | apply broken].
  - (* The promise is below 0. *)
    assert (0 <= OPT seen) by (apply optimum_nonneg; unfold is_stock; now rewrite same_m, same_b).
    apply Rle_ge, mean_at_least; [trivial|]. intros order possible.
    apply Rle_trans with 0; [nra | now apply earns_nonneg, dla_wants_bids].
Qed.
