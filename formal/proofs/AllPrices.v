(** Learned prices depend on the sample, and the tail bounds are for numbers fixed in advance.
    So take a union bound over the patterns and the resources. The stock pays for it. *)
From Coq Require Import FunctionalExtensionality.
From OLP.proofs Require Export PriceRule Patterns.

Lemma surplus_affine sale t : affine (resources sale) (fun p => surplus sale p t).
Proof.
  exists (pi sale t), (fun i => - a sale t i). intros p. unfold surplus, cost, Rminus.
  rewrite <- sum_opp. f_equal. apply sum_ext. intros; lra.
Qed.

Lemma price_patterns sale : 1 <= n sale ->
  exists samples, length samples <= 2 * n sale ^ m sale /\
    forall p, exists q, In q samples /\ forall t, In t (bids sale) -> rule sale p t = rule sale q t.
Proof.
  intros some.
  destruct (few_patterns (bids sale) (resources sale) (fun t p => surplus sale p t))
    as (samples & size%le_INR & covers); auto using surplus_affine.
  rewrite !seq_length in size. exists samples. split.
  - eapply Rle_trans; [apply size | now apply most_patterns_at_most].
  - intros p. destruct (covers p) as (q & listed & same). exists q. split; [assumption|].
    intros t bid%same. apply indicator_iff. unfold wants, surplus in *. lra.
Qed.

(** A bad event is a fact about [sold j], what the first j bids buy of resource i. *)
Theorem all_prices_at_once sale (bad : nat -> (nat -> R) -> Prop) d :
  1 <= n sale -> in_range sale -> 0 <= d ->
  (forall i Y, In i (resources sale) -> (forall t, In t (bids sale) -> 0 <= Y t <= 1) ->
     chance (orders (n sale)) (fun order => bad i (fun j => sum (firstn j order) Y)) <= d) ->
  chance (orders (n sale)) (fun order => exists p i, In i (resources sale) /\
    bad i (fun j => use sale (firstn j order) (rule sale p) i))
  <= 2 * n sale ^ m sale * m sale * d.
Proof.
  intros some ranges d_nonneg rare.
  destruct (price_patterns sale some) as (samples & size & covers).
  apply (chance_within _ (fun order => exists q, In q samples /\ exists i, In i (resources sale) /\
           bad i (fun j => use sale (firstn j order) (rule sale q) i))).
  - intros order possible (p & i & resource & happens). destruct (covers p) as (q & listed & same).
    exists q. split; [assumption|]. exists i. split; [assumption|].
    erewrite functional_extensionality; [exact happens|].
    intros j. apply sum_ext. intros t bid%(sample_incl possible). now rewrite same.
  - apply Rle_trans with (length samples * (length (resources sale) * d)).
    + apply union_bound. intros q _. apply union_bound. intros i resource.
      apply rare; [assumption|]. intros t bid.
      pose proof (proj2 ranges t i bid resource). pose proof (rule_range sale q t). nra.
    + rewrite seq_length, (Rmult_assoc _ (m sale)). apply Rmult_le_compat_r; [|assumption].
      apply Rmult_le_pos; auto using pos_INR.
Qed.

(** * What the hypotheses on the stock buy *)

Lemma ln_ratio x y : 0 < x -> 0 < y -> ln (x / y) = ln x - ln y.
Proof. intros. unfold Rdiv. rewrite ln_mult, ln_Rinv; auto using Rinv_0_lt_compat. Qed.

Lemma logarithm_at_least_1 (n : nat) eps : n >= 4 -> 0 < eps < 1 -> 1 <= ln (n / eps).
Proof.
  intros many eps_range. rewrite <- (ln_exp 1). apply ln_le; [apply exp_pos|].
  pose proof exp_le_3. apply le_div; nra.
Qed.

Lemma some_resource i (m : nat) : In i (seq 0 m) -> 1 <= m.
Proof. intros resource%in_seq. apply (le_INR 1). lia. Qed.

(** A chance of (eps/n)^(2m) for each pattern and resource adds up to at most eps^2. *)
Lemma union_is_small (n m : nat) eps : n >= 4 -> 0 < eps < 1 ->
  2 * n ^ m * m * exp (- (2 * m * ln (n / eps))) <= eps ^ 2.
Proof.
  intros many eps_range. assert (ratio : 0 < eps / n) by (apply Rdiv_lt_0_compat; lra).
  replace (- (2 * m * ln (n / eps))) with (m * ln (eps / n) + m * ln (eps / n))
    by (rewrite !ln_ratio; lra).
  rewrite exp_plus, <- exp_pow, exp_ln by assumption. unfold Rdiv.
  rewrite Rpow_mult_distr, pow_inv. assert (0 < n ^ m) by (apply pow_lt; lra).
  replace (2 * _ * _ * _) with (2 * m / n ^ m * (eps ^ m) ^ 2) by (field; lra).
  destruct m as [|m]; [simpl; nra|].
  assert (few : 2 * S m / n ^ S m <= 1).
  { apply div_le; [assumption|]. pose proof (poly (S m) (n - 1) ltac:(lra)) as bernoulli.
    replace (1 + (n - 1)) with (INR n) in bernoulli by lra. pose proof (pos_INR (S m)). nra. }
  assert (power : 0 <= eps ^ S m <= eps).
  { assert (0 <= eps ^ m <= 1)
      by (rewrite <- (pow1 m); split; [apply pow_le | apply pow_incr]; lra).
    simpl. nra. }
  rewrite <- (Rmult_1_l (eps ^ 2)). apply Rmult_le_compat; trivial.
  - pose proof (pos_INR (S m)). apply div_nonneg; lra.
  - apply pow2_ge_0.
  - now apply pow_incr.
Qed.

Lemma times_denominator x y z : 0 < z -> x >= y / z -> y <= z * x.
Proof.
  intros z_pos large. replace y with (z * (y / z)) by (field; lra). apply Rmult_le_compat_l; lra.
Qed.

(** Both theorems ask for a stock that is not negative, whatever eps is. *)
Lemma large_stock_is_stock sale constant eps power :
  0 <= constant -> 1 <= n sale -> 0 < eps < 1 ->
  (forall i, In i (resources sale) ->
     b sale i >= constant * m sale * ln (n sale / eps) / eps ^ power) ->
  is_stock sale (b sale).
Proof.
  intros nonneg some eps_range large i resource. eapply Rge_trans; [now apply large|].
  apply Rle_ge, div_nonneg; [|apply pow_le; lra]. repeat apply Rmult_le_pos; auto using pos_INR.
  apply ln_nonneg, le_div; lra.
Qed.
