(** The hypotheses of the statements through Theorem 1 can be met. One family of sales serves
    nearly all: n bids offer 1, 2, ..., n for a ticket each, and there are n/2 tickets. *)
From OLP.statements Require Export NotEmpty Samples LearningOnce LearningAsYouGo.
From OLP.proofs Require Import Optimum Ties Phases Exponential.

(** * Solvers *)

(** A solver has only finitely many samples to answer, so we need no axiom of choice. *)
Lemma finite_choice (samples : list (list nat)) (good : list nat -> (nat -> R) -> Prop) :
  (forall sample, In sample samples -> exists p, good sample p) ->
  exists solver : Solver, forall sample, In sample samples -> good sample (solver sample).
Proof.
  induction samples as [|first others IH]; intros answered.
  - now exists (fun _ _ => 0).
  - destruct (answered first (in_eq _ _)) as [p p_good].
    destruct IH as [solver solver_good]; [auto with datatypes|].
    exists (fun sample => if holds (sample = first) then p else solver sample).
    intros sample listed. destruct (holds_spec (sample = first)) as [-> | different].
    + assumption.
    + apply solver_good. destruct listed; congruence.
Qed.

(** Each sample has optimal prices, by strong duality. Its stock may depend on its length. *)
Lemma solver_exists sale (times : list nat) (stock : nat -> nat -> R) :
  (forall l, In l times -> (l <= n sale)%nat /\ is_stock sale (stock l)) ->
  exists solver, forall order l, In order (orders (n sale)) -> In l times ->
  optimal_prices sale (firstn l order) (stock l) (learned solver l order).
Proof.
  intros stocked.
  assert (size : forall order l, In order (orders (n sale)) -> In l times ->
                 length (firstn l order) = l).
  { intros order l possible listed. apply firstn_length_le.
    rewrite (order_length possible). now apply stocked. }
  set (samples := flat_map (fun l => map (firstn l) (orders (n sale))) times).
  destruct (finite_choice samples
    (fun sample => optimal_prices sale sample (stock (length sample))))
    as [solver solves].
  - intros sample (l & listed & (order & <- & possible)%in_map_iff)%in_flat_map.
    rewrite size by assumption.
    destruct (strong_duality sale (firstn l order) (stock l)) as (x & p & _ & _ & optimal & _).
    + exact (sample_NoDup possible l).
    + now apply stocked.
    + now exists p.
  - exists solver. intros order l possible listed.
    rewrite <- (size order l possible listed) at 2. apply solves, in_flat_map.
    exists l. auto using in_map.
Qed.

Theorem solvers_exist : Solvers_exist.
Proof.
  intros sale eps some%Rge_le stocked eps_range.
  destruct (eps_n_at_least_1 (n sale) eps some (proj1 eps_range)) as [eps_pos _]. split.
  - destruct (sample_size_spec (n sale) eps some) as [[_ fits] share]; [lra|].
    destruct (solver_exists sale [sample_size (n sale) eps] (fun _ => ola_stock sale eps))
      as [solver solves].
    + intros l [<- | []]. split; [assumption|]. apply share_is_stock; [assumption | nra].
    + exists solver. intros order possible. apply solves; auto with datatypes.
  - apply solver_exists. intros l listed.
    destruct (learning_time_range (n sale) eps some eps_range l listed) as [range share].
    destruct (shrink_spec (n sale) eps some eps_range l listed) as [margin _].
    split; [lia|]. apply share_is_stock; [assumption | nra].
Qed.

(** * Noise *)

(** No finite list fills an interval: look to the left of each member in turn. *)
Lemma room_in_interval (avoid : list R) : forall top, 0 < top ->
  exists u, 0 < u < top /\ ~ In u avoid.
Proof.
  induction avoid as [|v avoid IH]; intros top positive.
  - exists (top / 2). split; [lra | trivial with datatypes].
  - destruct (Rlt_dec 0 v) as [v_pos | v_outside].
    + destruct (IH (Rmin v top)) as (u & inside & fresh); [now apply Rmin_pos|].
      pose proof (Rmin_l v top). pose proof (Rmin_r v top).
      exists u. split; [lra|]. intros [same | again]; [lra | contradiction].
    + destruct (IH top positive) as (u & inside & fresh).
      exists u. split; [lra|]. intros [same | again]; [lra | contradiction].
Qed.

Lemma almost_sure_draws k : forall claim, almost_surely k claim ->
  exists U, (forall t, 0 <= nth t U 0 <= 1) /\ claim U.
Proof.
  induction k as [|k IH]; intros claim sure.
  - exists []. split; [|assumption]. intros [|t]; simpl; lra.
  - destruct sure as [avoid otherwise].
    destruct (room_in_interval avoid 1 Rlt_0_1) as (u & inside & fresh).
    destruct (IH _ (otherwise u fresh)) as (later & range & met).
    exists (u :: later). split; [|assumption]. intros [|t]; [simpl; lra | apply range].
Qed.

Theorem ties_can_be_broken : Ties_can_be_broken.
Proof.
  intros sale eps positive. destruct (noise sale (eps / 2)) as [sure _]; [lra|].
  destruct (almost_sure_draws _ _ sure) as (U & range & general).
  exists (with_noise sale (eps / 2) (fun t => nth t U 0)). split; [assumption|].
  right. exists (eps / 2), (fun t => nth t U 0). repeat split; try apply range; lra.
Qed.

(** * The tickets *)

Definition tickets (size : nat) : Sale :=
  {| n := size; m := 1; pi := fun t => t + 1; a := fun _ _ => 1; b := fun _ => size / 2 |}.

Lemma tickets_in_range size : in_range (tickets size).
Proof. split; intros t; intros; simpl; pose proof (pos_INR t); lra. Qed.

(** The offers all differ, so at most one equals the price. *)
Lemma tickets_general size : assumption_3 (tickets size).
Proof.
  intros p _.
  set (ties t :=
    pi (tickets size) t > 0 /\ pi (tickets size) t = cost (tickets size) p t).
  change (sum (seq 0 size) (fun t => indicator (ties t)) <= 1).
  destruct (classic (exists t, In t (seq 0 size) /\ ties t)) as [(t & bid & tied) | none].
  - rewrite <- (sum_single (seq 0 size) (fun _ => 1) t) by trivial.
    apply sum_le. intros t' _. rewrite Rmult_1_r. apply indicator_le. intros also_tied.
    apply INR_eq. unfold ties, cost in *. simpl in *. lra.
  - rewrite sum_zero; [lra|]. intros t bid. apply indicator_false. eauto.
Qed.

(** Selling half a ticket to every bid is feasible, and earns something. *)
Lemma tickets_optimum (size : nat) : size >= 1 -> OPT (tickets size) > 0.
Proof.
  intros some. apply Rlt_le_trans with (value (tickets size) (seq 0 size) (fun _ => / 2)).
  - apply Rlt_le_trans with (sum (seq 0 size) (fun _ => / 2)).
    + rewrite sum_const, seq_length. lra.
    + apply sum_le. intros t _. simpl. pose proof (pos_INR t). lra.
  - apply value_le_optimum. split; [intros; lra|]. intros i _.
    unfold use. simpl. rewrite sum_const, seq_length. lra.
Qed.

(** With k^2 bids and k >= 60/eps^3, the logarithm is at most 3k, and the stock is k^2/2. *)
Lemma tickets_are_enough eps k : 0 < eps < 1 -> k * eps ^ 3 >= 60 ->
  k * k >= 4 /\ 1 / (k * k) <= eps /\ k * k / 2 >= 10 * ln (k * k / eps) / eps ^ 3.
Proof.
  intros range large.
  assert (cube : 0 < eps ^ 3 <= eps) by (split; [apply pow_lt | simpl]; nra).
  assert (k_large : 60 <= k) by nra.
  assert (k_eps : 60 <= k * eps) by nra.
  assert (logarithm : ln (k * k / eps) <= 3 * k).
  { apply Rle_trans with (ln (k * k * k)).
    - apply ln_le; [apply Rdiv_lt_0_compat | apply div_le]; nra.
    - pose proof (exp_ineq1_le (ln k)) as below. rewrite exp_ln in below by lra.
      rewrite !ln_mult by nra. lra. }
  split; [nra|]. split; [|apply Rle_ge]; apply div_le; nra.
Qed.

Theorem large_sales : Large_sales.
Proof.
  intros eps range.
  assert (cube : 0 < eps ^ 3) by now apply pow_lt.
  destruct (ceiling_spec (60 / eps ^ 3)) as [large _]; [apply div_nonneg; lra|].
  set (k := ceiling (60 / eps ^ 3)) in *.
  destruct (tickets_are_enough eps k range) as (many & sample & stock).
  { replace 60 with (60 / eps ^ 3 * eps ^ 3) by (field; lra). nra. }
  rewrite <- mult_INR in many, sample, stock. exists (tickets (k * k)).
  split; [reflexivity|]. split; [assumption|]. split; [assumption|].
  split; [apply tickets_in_range|]. split; [apply tickets_general|]. repeat split.
  - intros i. cbn [tickets n m b INR]. lra.
  - intros t. simpl. pose proof (pos_INR t). lra.
  - intros i. unfold use. simpl. rewrite sum_const, seq_length. lra.
  - apply tickets_optimum. lra.
Qed.

(** * Each statement *)

(** All the hypotheses at once, for an eps at which both theorems promise something. *)
Lemma one_example : exists sale ola_solver dla_solver,
  let eps := 1 / 20 in
  n sale >= 4 /\ 1 / n sale <= eps /\ in_range sale /\ assumption_3 sale /\
  is_stock sale (b sale) /\ ties_are_broken sale sale eps /\
  (forall i, b sale i >= 6 * m sale * ln (n sale / eps) / eps ^ 3) /\
  (forall i, b sale i >= 10 * m sale * ln (n sale / eps) / eps ^ 2) /\
  solves_for_ola sale eps ola_solver /\ solves_for_dla sale eps dla_solver.
Proof.
  destruct (large_sales (1 / 20)) as (sale & one & many & sample & ranges & general & large & _);
    [lra|].
  assert (logarithm : 0 <= m sale * ln (n sale / (1 / 20))).
  { apply Rmult_le_pos; [apply pos_INR|]. rewrite <- ln_1. apply ln_le; lra. }
  assert (stocked : is_stock sale (b sale)) by (intros i _; specialize (large i); lra).
  destruct (solvers_exist sale (1 / 20)) as [[for_ola ola_solved] [for_dla dla_solved]];
    trivial; try lra.
  exists sale, for_ola, for_dla. unfold ties_are_broken.
  intuition idtac; specialize (large i); lra.
Qed.

(** Each hypothesis is one of the [facts], or follows from one by arithmetic. *)
Ltac from facts := cbv zeta in facts; intuition (auto; lra).

Theorem ola_statements_apply :
  can_be_met Lemma_2 /\ can_be_met Lemma_3 /\ can_be_met Proposition_1.
Proof.
  destruct one_example as (sale & solver & ? & facts). repeat apply conj.
  - exists sale, (1 / 20), solver. from facts.
  - exists sale, (1 / 20), solver. from facts.
  - exists sale, sale, (1 / 20), solver. from facts.
Qed.

Theorem dla_statements_apply :
  can_be_met Lemma_5 /\ can_be_met Lemma_6 /\ can_be_met Theorem_1.
Proof.
  destruct one_example as (sale & ? & solver & facts). repeat apply conj.
  - exists sale, (1 / 20), solver. from facts.
  - exists sale, (1 / 20), solver. from facts.
  - exists sale, sale, (1 / 20), solver. from facts.
Qed.

(** The rest need no large stock. Two bids and one ticket will do. *)
Lemma one_ticket : is_stock (tickets 2) (b (tickets 2)).
Proof. intros i _. simpl. lra. Qed.

(** At the price 0 the dual bound is 3, and at the price 2 it is only 2. *)
Lemma ticket_has_a_price p : optimal_prices (tickets 2) (seq 0 2) (b (tickets 2)) p -> p O > 0.
Proof.
  intros [_ least]. specialize (least (fun _ => 2) ltac:(intros i _; lra)). revert least.
  unfold dual_bound, surplus, cost, Rmax. simpl. repeat destruct Rle_dec; lra.
Qed.

Theorem optimum_statements_apply :
  can_be_met Strong_duality /\ can_be_met Lemma_4 /\ can_be_met Lemma_7.
Proof.
  pose proof one_ticket as stocked. repeat apply conj.
  - exists (tickets 2), (seq 0 2), (b (tickets 2)). auto.
  - exists (tickets 2), 1%nat, (fun _ => 1 / 2). repeat split; trivial; simpl; lra.
  - exists (tickets 2), 1%nat. repeat split; trivial; simpl; lra.
Qed.

Theorem price_statements_apply :
  can_be_met Lemma_1 /\ can_be_met Noise /\ can_be_met Selling_enough.
Proof.
  repeat apply conj.
  - destruct (strong_duality (tickets 2) (seq 0 2) _ (seq_NoDup _ _) one_ticket)
      as (x & p & best & _ & optimal & _).
    exists (tickets 2), p, x. split; [apply tickets_in_range|].
    split; [assumption|]. split; [assumption|]. repeat split.
    + intros t _ worthless. simpl in worthless. pose proof (pos_INR t). lra.
    + exists O. simpl. auto.
    + exists O. simpl. auto.
    + apply tickets_general.
    + exists O. simpl. auto using ticket_has_a_price.
  - (* The noise is 0, and the decisions earn the whole optimum. *)
    set (noisy := with_noise (tickets 2) 1 (fun _ => 0)).
    destruct (strong_duality noisy (seq 0 2) _ (seq_NoDup _ _) one_ticket)
      as (x & _ & [[fractions _] _] & attained & _).
    exists (tickets 2), 1. repeat split; [lra|]. exists (fun _ => 0), x, 1.
    split; [apply tickets_in_range|]. split; [apply one_ticket|].
    split; [intros t ?%fractions; lra|]. repeat split; [lra|].
    rewrite Rmult_1_l. right. exact attained.
  - (* At the price 3/2 the second bid buys the ticket. *)
    exists (tickets 2), (fun _ => 3 / 2), 1. split; [apply one_ticket|].
    split; [intros i _; lra|]. repeat split; try lra. intros i _ _.
    unfold use, rule, wants, cost. simpl. rewrite indicator_false, indicator_true; lra.
Qed.

Theorem sample_statements_apply :
  can_be_met Hoeffdings_comparison /\ can_be_met Sampling_bound /\
  can_be_met Pairing_bound /\ can_be_met Count_of_patterns.
Proof.
  repeat apply conj.
  - exists 2%nat, 1%nat, INR, (fun x => x * x). repeat split; [simpl; lra|].
    intros x y w range. assert (0 <= w * (1 - w) * ((x - y) * (x - y))); [|lra].
    apply Rmult_le_pos; [nra | apply Rle_0_sqr].
  - exists 2%nat, 1%nat, (fun _ => 1), 1. repeat split; simpl; lra.
  - exists 2%nat, 1%nat, (fun _ => 1), 1, (1 / 2). repeat split; simpl; lra.
  - exists 2%nat, 1%nat, (fun t p => t - p 0%nat). repeat split; [simpl; lra|].
    intros t _. exists (INR t), (fun _ => -1). intros p. simpl. lra.
Qed.
