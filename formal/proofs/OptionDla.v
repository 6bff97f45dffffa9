(** Theorem 3. In a good order every option that the rule wants fits, and the phases telescope as
    they do with one option. Then the noise costs at most eps/2. *)
From OLP.proofs Require Export OptionTies OptionPhases.

(** * The guard *)

Definition real_sales (sale : Sale_with_options) (sold : list (nat * nat)) : Prop :=
  forall t j, In (t, j) sold -> In t (arrivals sale) /\ In j (options sale).

Lemma guard_incl sale wanted : forall stock, incl (guard sale stock wanted) wanted.
Proof.
  induction wanted as [|[t j] later IH]; intros stock; cbn [guard]; [apply incl_refl|].
  destruct holds; auto with datatypes.
Qed.

Lemma guard_idle sale wanted : in_range sale -> real_sales sale wanted -> forall stock,
  (forall i, In i (resources sale) -> sum wanted (fun '(t, j) => g sale t j i) <= stock i) ->
  guard sale stock wanted = wanted.
Proof.
  intros ranges. induction wanted as [|[t j] later IH]; intros real stock fit; [reflexivity|].
  assert (later_real : real_sales sale later) by (intros u l listed; apply real; now right).
  cbn [guard sum] in *. rewrite holds_true, IH; trivial.
  - intros i resource%fit. lra.
  - intros i resource. specialize (fit i resource).
    enough (0 <= sum later (fun '(t, j) => g sale t j i)) by lra.
    apply sum_nonneg. intros [u l] [arrival option]%later_real. now apply ranges.
Qed.

Lemma wants_are_real sale eps solver order : In order (orders (n sale)) ->
  real_sales sale (dla_wants sale eps solver order).
Proof.
  intros possible t j (l & _ & (u & [= <- <-] & in_phase)%in_map_iff)%in_flat_map.
  split; [now apply (phase_incl _ order l) | trivial].
Qed.

Lemma sales_are_real sale eps solver order : In order (orders (n sale)) ->
  real_sales sale (dla sale eps solver order).
Proof. intros possible t j sold%guard_incl. now apply (wants_are_real sale eps solver order). Qed.

Lemma earnings_nonneg sale sold : in_range sale -> real_sales sale sold -> 0 <= earnings sale sold.
Proof. intros ranges real. apply sum_nonneg. intros [t j] []%real. now apply Rge_le, ranges. Qed.

(** * Without noise *)

Section Dla.
Variables (sale : Sale_with_options) (eps : R) (solver : Solver).
Hypotheses (some_arrival : n sale >= 1) (some_option : k sale >= 1).
Hypotheses (ranges : in_range sale) (general : assumption_3 sale).
Hypothesis small : 1 / n sale <= eps < 1 / 15.
Hypothesis large : forall i, In i (resources sale) ->
  b sale i >= 10 * m sale * ln (n sale * k sale / eps) / eps ^ 2.
Hypothesis solves : solves_for_dla sale eps solver.

Local Notation times := (learning_times (n sale) eps).
Local Notation x l order := (rule sale (learned solver l order)).

Let some : 1 <= n sale := Rge_le _ _ some_arrival.
Let eps_range := small_is_allowed _ _ small.
Let stocked := phases_stocked sale eps some_arrival some_option small large.

Lemma good_order_earns order :
  In order (orders (n sale)) -> keeps_to_shares sale eps solver order ->
  earnings sale (dla sale eps solver order) =
  sum times (fun l => value sale (phase l order) (x l order)).
Proof.
  intros possible keeps. unfold dla. rewrite guard_idle; auto using wants_are_real.
  - unfold earnings, dla_wants. rewrite sum_flat_map. apply sum_ext. intros l _.
    now rewrite sum_map, rule_earns.
  - intros i resource. unfold dla_wants. rewrite sum_flat_map.
    apply Rle_trans with (sum times (fun l => allowance (n sale) eps l * b sale i)).
    + apply sum_le. intros l listed. rewrite sum_map, <- rule_uses. now apply keeps.
    + rewrite sum_scale_r. pose proof (allowances_fit _ _ some eps_range) as fit.
      apply (Rmult_le_compat_r (b sale i)) in fit; [lra | now apply Rge_le, stocked].
Qed.

Lemma sample_earnings order l : In order (orders (n sale)) -> In l times ->
  value sale (firstn l order) (x l order) <= OPT_so_far sale l order.
Proof.
  intros possible listed. apply value_le_optimum. repeat split.
  - intros; apply indicator_range.
  - intros; now apply one_in_all.
  - intros i resource. now apply (sample_sales sale eps solver).
Qed.

Lemma dla_without_noise :
  mean (orders (n sale)) (fun order => earnings sale (dla sale eps solver order))
  >= (1 - 14.5 * eps) * OPT sale.
Proof.
  set (keeps := keeps_to_shares sale eps solver). set (earns := earns_its_steps sale eps solver).
  apply (phases_add_up (n sale) eps some eps_range _ (OPT_so_far sale) _
    (fun order => keeps order /\ earns order)); [lra | | | |].
  - pose proof (chance_and _ keeps earns (orders_inhabited (n sale))).
    assert (chance (orders (n sale)) keeps >= 1 - eps ^ 2) by now apply does_not_oversell.
    assert (chance (orders (n sale)) earns >= 1 - eps ^ 2) by now apply earns_enough. lra.
  - intros order possible. split; [now apply earnings_nonneg, sales_are_real|].
    split; [exact (OPT_at_the_end ranges stocked order some possible)|].
    intros j. exact (optimum_nonneg _ _ _ _ ranges (stock_so_far stocked j)).
  - exact (fair_share ranges stocked).
  - intros order possible [kept earned]. rewrite good_order_earns by assumption.
    apply sum_le. intros l listed. specialize (earned l listed).
    pose proof (sample_earnings order l possible listed) as sample. unfold value in *.
    rewrite firstn_phase_end, sum_app in earned by apply (order_length possible). lra.
Qed.

End Dla.

Lemma stock_needed_nonneg (n k m : nat) eps : n >= 1 -> k >= 1 -> 1 / n <= eps < 1 ->
  0 <= 10 * m * ln (n * k / eps) / eps ^ 2.
Proof.
  intros some_arrival some_option eps_range.
  destruct (eps_n_at_least_1 n eps) as [eps_pos _]; try lra.
  apply div_nonneg; [|apply pow2_ge_0]. pose proof (pos_INR m).
  apply Rmult_le_pos; [lra | apply ln_nonneg, le_div; nra].
Qed.

(** From eps = 1/15 on, nothing is promised. Below it, DLA loses at most 14.5 eps of the optimum
    that it sees, and the noise costs at most eps/2 more. *)
Theorem theorem_3 : Theorem_3.
Proof.
  intros sale seen eps solver some_arrival some_option ranges eps_range large
    [general noise] solves.
  destruct (eps_n_at_least_1 (n sale) eps) as [eps_pos _]; try lra.
  assert (stocked : is_stock sale (b sale)).
  { intros i resource%large. pose proof (stock_needed_nonneg (n sale) (k sale) (m sale) eps). lra. }
  pose proof (optimum_nonneg sale (arrivals sale) _ _ ranges stocked : 0 <= OPT sale) as opt_nonneg.
  assert (real : forall order, In order (orders (n sale)) ->
            real_sales sale (dla seen eps solver order)).
  { destruct noise as [-> | (eta & U & _ & _ & ->)]; [apply sales_are_real|].
    apply (sales_are_real (with_noise sale eta U)). }
  assert (earned :
    0 <= mean (orders (n sale)) (fun order => earnings sale (dla seen eps solver order))).
  { apply mean_nonneg. auto using earnings_nonneg. }
  destruct (Rlt_dec eps (1 / 15)) as [small | empty]; [|nra].
  destruct noise as [-> | (eta & U & [eta_pos size] & U_range & ->)].
  - eapply Rge_trans; [apply dla_without_noise; trivial; lra | nra].
  - apply Rge_trans with ((1 - 14.5 * eps - eta) * OPT sale); [|nra].
    eapply noise_cost; [lra | lra | exact (noisy_OPT ranges eta_pos U_range stocked) | trivial | |].
    2:{ apply (dla_without_noise _ eps solver); trivial; [now apply noisy_in_range | simpl; lra]. }
    rewrite <- mean_scale. apply mean_le. intros order possible. unfold earnings.
    rewrite <- sum_scale. apply sum_le. intros [t j] []%(real order possible).
    now apply (noisy_reward ranges).
Qed.
