(** The phases, with options. A pattern sells each arrival a fixed amount between 0 and 1, so the
    tails of a phase apply as they are. Lemma 8 can oversell by m, which a hundredth of the shrink
    absorbs. The union bound is over the patterns of Lemma 9. *)
From OLP.proofs Require Export AllPrices PhaseTails.
From OLP.proofs Require Export OptionRule OptionPatterns.

Lemma all_patterns_at_once sale (bad : nat -> (nat -> R) -> Prop) d :
  n sale >= 1 -> k sale >= 1 -> in_range sale -> 0 <= d ->
  (forall i Y, In i (resources sale) -> (forall t, In t (arrivals sale) -> 0 <= Y t <= 1) ->
     chance (orders (n sale)) (fun order => bad i (fun j => sum (firstn j order) Y)) <= d) ->
  chance (orders (n sale)) (fun order => exists p i, In i (resources sale) /\
    bad i (fun j => use sale (firstn j order) (rule sale p) i))
  <= 2 * (n sale * k sale ^ 2) ^ m sale * (m sale * d).
Proof.
  intros some_arrival some_option ranges d_nonneg rare.
  destruct (price_patterns sale) as (samples & size & covers).
  apply (chance_within _ (fun order => exists q, In q samples /\ exists i, In i (resources sale) /\
           bad i (fun j => sum (firstn j order) (fun t => g sale t (choice sale q t) i)))).
  - intros order possible (p & i & resource & happens). destruct (covers p) as (q & listed & same).
    exists q. split; [assumption|]. exists i. split; [assumption|].
    erewrite FunctionalExtensionality.functional_extensionality; [exact happens|].
    intros j. cbv beta. rewrite rule_uses. apply sum_ext. intros t arrival%(sample_incl possible).
    now rewrite same.
  - apply Rle_trans with (length samples * (length (resources sale) * d)).
    + apply union_bound. intros q _. apply union_bound. intros i resource.
      apply rare; [assumption|]. intros t arrival. now apply ranges.
    + rewrite seq_length. apply Rmult_le_compat_r; [apply Rmult_le_pos; auto using pos_INR|].
      now apply Rle_trans with (1 := size), few_comparisons.
Qed.

(** The factor 1/2 cancels the 2 in the count, and m / n^m is at most eps. *)
Lemma union_with_options (n k m : nat) eps : n >= 2 -> k >= 1 -> 0 < eps < 1 -> 1 <= eps * n ->
  2 * (n * k ^ 2) ^ m * (m * (/ eps * (/ 2 * (eps / (n * k)) ^ (2 * m)))) <= eps ^ 2.
Proof.
  intros many some eps_range sample. destruct m as [|m]; [simpl; nra|].
  assert (0 < n ^ m /\ 0 < k ^ m) as [n_power k_power] by (split; apply pow_lt; lra).
  replace (2 * _ * _) with (S m / n ^ m * (eps ^ m) ^ 2 * (eps / n)).
  2:{ rewrite Nat.mul_comm, pow_mult. unfold Rdiv. cbn [pow].
      rewrite !Rpow_mult_distr, pow_inv, Rpow_mult_distr, pow1. field. lra. }
  assert (few : 0 <= S m / n ^ m <= 1).
  { split; [apply div_nonneg; [apply pos_INR | lra] | apply div_le; [assumption|]].
    pose proof (poly m (n - 1) ltac:(lra)) as bernoulli.
    replace (1 + (n - 1)) with (INR n) in bernoulli by lra. rewrite S_INR.
    pose proof (pos_INR m). nra. }
  assert (0 <= eps ^ m <= 1) by (rewrite <- (pow1 m); split; [apply pow_le | apply pow_incr]; lra).
  assert (0 <= (eps ^ m) ^ 2 <= 1) by nra.
  assert (0 <= eps / n <= eps ^ 2) by (split; [apply le_div | apply div_le]; nra).
  rewrite <- (Rmult_1_l (eps ^ 2)). apply Rmult_le_compat; nra.
Qed.

Lemma small_is_allowed least eps : least <= eps < 1 / 15 -> least <= eps < 1.
Proof. lra. Qed.

Section Phases.
Variables (sale : Sale_with_options) (eps : R) (solver : Solver).
Hypotheses (some_arrival : n sale >= 1) (some_option : k sale >= 1).
Hypotheses (ranges : in_range sale) (general : assumption_3 sale).
Hypothesis small : 1 / n sale <= eps < 1 / 15.
Hypothesis large : forall i, In i (resources sale) ->
  b sale i >= 10 * m sale * ln (n sale * k sale / eps) / eps ^ 2.
Hypothesis solves : solves_for_dla sale eps solver.

Local Notation all_orders := (orders (n sale)).
Local Notation times := (learning_times (n sale) eps).
Local Notation h l := (shrink (n sale) eps l).
Local Notation l' l := (phase_end (n sale) l).
Local Notation c l i := (INR l / n sale * b sale i).
Local Notation x l order := (rule sale (learned solver l order)).
Local Notation theta l := (1 - 2 * h l - eps / 10).
Local Notation logarithm := (ln (n sale * k sale / eps)).

Let some : 1 <= n sale := Rge_le _ _ some_arrival.
Let eps_range := small_is_allowed _ _ small.
Let eps_n := eps_n_at_least_1 (n sale) eps some (proj1 small).
Let time_range := learning_time_range (n sale) eps some eps_range.
Let margin := shrink_spec (n sale) eps some eps_range.

Lemma logarithm_at_least_4 : 4 <= logarithm.
Proof.
  destruct eps_n as [eps_pos enough]. rewrite <- (ln_exp 4). apply ln_le; [apply exp_pos|].
  apply Rle_trans with (3 ^ 4).
  - replace 4 with (4%nat * 1) by (simpl; lra). rewrite <- exp_pow.
    apply pow_incr. split; [apply exp_nonneg | apply exp_le_3].
  - assert (15 <= n sale) by nra. apply le_div; nra.
Qed.

Lemma stock_pays i : In i (resources sale) ->
  0 < b sale i /\ 10 * m sale * logarithm <= eps ^ 2 * b sale i /\
  40 * m sale <= eps ^ 2 * b sale i.
Proof.
  intros resource. pose proof (some_resource i _ resource). pose proof logarithm_at_least_4.
  assert (square : 0 < eps ^ 2) by (apply pow_lt, eps_n).
  pose proof (times_denominator _ _ _ square (large i resource)) as paid.
  assert (m sale * 4 <= m sale * logarithm) by nra. repeat split; nra.
Qed.

Lemma phases_stocked : is_stock sale (b sale).
Proof. intros i resource%stock_pays. lra. Qed.

(** What the sample tells us. By Lemma 8 the rule sells the sample its shrunken stock, to within m.
    And m is at most a hundredth of the shrink, and at most the fraction eps/10 of the sample's
    share. *)
Lemma sample_sales order l i : In order all_orders -> In l times -> In i (resources sale) ->
  let F := use sale (firstn l order) (x l order) i in
  F <= (1 - 0.99 * h l) * c l i /\ F <= c l i /\
  (learned solver l order i > 0 -> (theta l + h l) * c l i <= F).
Proof.
  intros possible listed resource F. destruct eps_n as [eps_pos _].
  destruct (time_range l listed) as [_ share], (margin l listed) as [h_range square].
  destruct (stock_pays i resource) as (stock_pos & _ & paid).
  destruct (learned_rule_is_near sale order l (dla_stock sale eps l) (learned solver l order) i)
    as [at_most at_least]; auto.
  { apply share_is_stock; [apply phases_stocked | nra]. }
  unfold dla_stock, share_of_stock in at_most, at_least. fold F in at_most, at_least.
  assert (h_small : h l <= 0.4) by (assert (h l ^ 2 <= eps) by nra; nra).
  assert (shrunk : 0 <= h l * c l i) by (apply Rmult_le_pos; nra).
  assert (absorbed : m sale <= h l * c l i / 100).
  { rewrite <- square in paid. apply (Rmult_le_compat_r _ _ _ shrunk) in h_small. lra. }
  assert (ties : m sale <= eps / 10 * c l i).
  { apply (Rmult_le_compat_r (eps * b sale i)) in share; [|apply Rmult_le_pos; lra].
    pose proof (pos_INR (m sale)). lra. }
  lra.
Qed.

Lemma one_event l i : In l times -> In i (resources sale) ->
  exp (- ((0.99 * h l) ^ 2 * c l i / 4)) <= / 2 * (eps / (n sale * k sale)) ^ (2 * m sale).
Proof.
  intros listed resource. destruct eps_n as [eps_pos _].
  rewrite <- (exp_ln (eps / _)), exp_pow, INR_double by (apply Rdiv_lt_0_compat; nra).
  assert (half : exp (- (1)) <= / 2).
  { pose proof (exp_tangent 1). pose proof (exp_cancel 1). pose proof (exp_pos (- (1))). nra. }
  eapply Rle_trans; [|apply Rmult_le_compat_r, half; apply exp_nonneg].
  rewrite <- exp_plus. apply exp_le.
  replace (ln (eps / _)) with (- logarithm) by (rewrite !ln_ratio; nra).
  destruct (stock_pays i resource) as (_ & paid & spare). pose proof (some_resource i _ resource).
  rewrite <- (proj2 (margin l listed)) in paid, spare. lra.
Qed.

(** A union bound over the phases, of which there are at most 1/eps, and then over the patterns and
    the resources. *)
Lemma no_bad_event (bad : nat -> nat -> (nat -> R) -> Prop) :
  (forall l i Y, In l times -> In i (resources sale) ->
     (forall t, In t (arrivals sale) -> 0 <= Y t <= 1) ->
     chance all_orders (fun order => bad l i (fun j => sum (firstn j order) Y))
     <= exp (- ((0.99 * h l) ^ 2 * c l i / 4))) ->
  chance all_orders (fun order => forall l p i, In l times -> In i (resources sale) ->
    ~ bad l i (fun j => use sale (firstn j order) (rule sale p) i))
  >= 1 - eps ^ 2.
Proof.
  intros rare. destruct eps_n as [eps_pos enough].
  assert (each : 0 <= / 2 * (eps / (n sale * k sale)) ^ (2 * m sale)).
  { apply Rmult_le_pos; [lra | apply pow_le, div_nonneg; nra]. }
  assert (phases : length times <= 1 / eps).
  { apply le_div; [assumption | exact (few_phases _ _ some eps_range)]. }
  unfold Rdiv at 1 in phases. rewrite Rmult_1_l in phases.
  eapply likely_unless; [trivial | |].
  2:{ eapply Rle_trans; [|apply (union_with_options (n sale) (k sale) (m sale) eps); nra].
      apply (all_patterns_at_once sale (fun i sold => exists l, In l times /\ bad l i sold));
        trivial.
      { apply Rmult_le_pos; [left; now apply Rinv_0_lt_compat | assumption]. }
      intros i Y resource Y_range. eapply Rle_trans; [|apply Rmult_le_compat_r, phases; assumption].
      apply union_bound. intros l listed.
      eapply Rle_trans; [now apply rare | now apply one_event]. }
  intros order _ none l p i listed resource happens. apply none. eauto 6.
Qed.

Definition keeps_to_shares (order : list nat) : Prop :=
  forall i l, In i (resources sale) -> In l times ->
  use sale (phase l order) (x l order) i <= allowance (n sale) eps l * b sale i.

Lemma does_not_oversell : chance all_orders keeps_to_shares >= 1 - eps ^ 2.
Proof.
  eapply Rge_trans.
  2:{ apply (no_bad_event (fun l i sold => sold l <= (1 - 0.99 * h l) * c l i /\
                             sold (l' l) - sold l > allowance (n sale) eps l * b sale i)).
      intros l i Y listed resource Y_range. destruct (margin l listed) as [h_range square].
      eapply chance_within.
      2:{ apply (phase_overshoot (n sale) l Y (b sale i) (0.99 * h l)) with (eps := eps); trivial;
            [now apply time_range | now apply stock_pays | lra | left; apply eps_n |].
          pose proof (pow2_ge_0 eps). lra. }
      intros order possible. rewrite firstn_phase_end, sum_app by apply (order_length possible).
      lra. }
  apply Rle_ge, chance_le. intros order possible typical i l resource listed.
  destruct (sample_sales order l i possible listed resource) as [little _].
  specialize (typical l (learned solver l order) i listed resource). unfold use in *.
  rewrite firstn_phase_end, sum_app in typical by apply (order_length possible). lra.
Qed.

Definition earns_its_steps (order : list nat) : Prop :=
  forall l, In l times ->
  value sale (firstn (l' l) order) (x l order) >= theta l * OPT_so_far sale (l' l) order.

(** As for Lemma 6. It is unlikely that any prices sell much to the sample and too little up to the
    end of the phase. The learned prices do sell much to the sample, and selling enough is earning
    enough. *)
Lemma earns_enough : chance all_orders earns_its_steps >= 1 - eps ^ 2.
Proof.
  destruct eps_n as [eps_pos _]. eapply Rge_trans.
  2:{ apply (no_bad_event (fun l i sold => 0 <= theta l /\
        (theta l + h l) * c l i <= sold l /\ sold (l' l) < theta l * c (l' l) i)).
      intros l i Y listed resource Y_range. destruct (margin l listed) as [h_range square].
      destruct (stock_pays i resource) as (stock_pos & _ & paid).
      destruct (Rle_dec 0 (theta l)) as [promised | empty];
        [|apply chance_never; [tauto | apply exp_nonneg]].
      eapply chance_within; [intros order _ [_ happens]; exact happens|].
      eapply Rle_trans; [apply phase_undershoot; trivial; [now apply time_range | lra]|].
      apply exp_le. rewrite <- square in paid. pose proof (pos_INR (m sale)). lra. }
  apply Rle_ge, chance_le. intros order possible typical l listed.
  destruct (margin l listed) as [h_range _].
  pose proof (stock_so_far phases_stocked (l' l)) as stocked.
  destruct (Rle_dec 0 (theta l)) as [promised | empty].
  - apply sells_enough; [assumption | assumption | now apply solves | lra |].
    intros i resource priced.
    destruct (sample_sales order l i possible listed resource) as (_ & _ & much).
    specialize (typical l (learned solver l order) i listed resource). unfold share_of_stock. lra.
  - assert (0 <= value sale (firstn (l' l) order) (x l order)).
    { rewrite rule_earns. apply sum_nonneg. intros t arrival%(sample_incl possible).
      now apply Rge_le, ranges. }
    assert (0 <= OPT_so_far sale (l' l) order) by exact (optimum_nonneg _ _ _ _ ranges stocked).
    nra.
Qed.

End Phases.

Theorem phases_with_options : Phases_with_options.
Proof.
  intros sale eps solver times x some_arrival some_option ranges general small large solves.
  split; [|split].
  - intros order i l possible resource listed. now apply (sample_sales sale eps solver).
  - eapply Rge_trans; [|now apply (does_not_oversell sale eps solver)].
    apply Rle_ge, chance_le. intros order _ keeps i l resource listed sold.
    specialize (keeps i l resource listed). unfold allowance in keeps. unfold sold, x.
    destruct (Nat.leb_spec (2 * l) (n sale)) as [length%le_INR | length%lt_INR];
      rewrite INR_double in length; lra.
  - now apply earns_enough.
Qed.
