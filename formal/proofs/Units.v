(** Corollary 1. Count each resource in its largest demand, and multiply its price by as much.
    Every bundle then costs what it did, so DLA cannot tell the difference, and Theorem 3 applies.
    A resource that nobody wants gets the stock that Theorem 3 needs. In Coq, x / 0 is 0. *)
From OLP.proofs Require Export OptionDla.

Definition rescale (sale : Sale_with_options) (unit : nat -> R) (needed : R) : Sale_with_options :=
  {| n := n sale; m := m sale; k := k sale; f := f sale;
     g := fun t j i => g sale t j i / unit i;
     b := fun i => if holds (unit i > 0) then b sale i / unit i else needed |}.

Lemma div_0 x : x / 0 = 0.
Proof. unfold Rdiv. rewrite Rinv_0. lra. Qed.

Section Units.
Variables (sale : Sale_with_options) (unit : nat -> R) (needed : R).
Hypotheses (some : n sale >= 1) (ranges : in_range_up_to sale unit).
Hypotheses (stocked : is_stock sale (b sale)) (needed_nonneg : 0 <= needed).
Local Notation scaled := (rescale sale unit needed).

Let demand_range := proj2 (proj2 ranges).

Lemma unit_cases i : In i (resources sale) -> 0 < unit i \/ 0 = unit i.
Proof.
  intros resource.
  assert (first : In O (arrivals sale)) by (apply in_seq; split; [lia | apply INR_lt; simpl; lra]).
  pose proof (demand_range O O i first (refusal_is_option sale) resource). lra.
Qed.

Lemma scaled_in_range : in_range scaled.
Proof.
  split; [|split; [apply ranges|]].
  - intros t. split; [apply ranges|]. intros i. simpl. rewrite (proj2 (proj1 ranges t)). lra.
  - intros t j i arrival option resource. pose proof (demand_range t j i arrival option resource).
    simpl. destruct (unit_cases i resource) as [positive | <-]; [|rewrite div_0; lra].
    split; [apply le_div | apply div_le]; lra.
Qed.

(** * Stocks *)

Definition same_stock (stock stock' : nat -> R) : Prop :=
  forall i, In i (resources sale) ->
  0 <= stock i /\ 0 <= stock' i /\ (0 < unit i -> stock i = unit i * stock' i).

Lemma same_whole_stock : same_stock (b sale) (b scaled).
Proof.
  intros i resource. specialize (stocked i resource). simpl.
  destruct (holds_spec (unit i > 0)); repeat split; try lra; [apply le_div | intros; field]; lra.
Qed.

Lemma fits_alike stock stock' i amount : same_stock stock stock' -> In i (resources sale) ->
  (0 = unit i -> amount = 0) -> amount <= stock i <-> amount / unit i <= stock' i.
Proof.
  intros same resource unwanted. destruct (same i resource) as (nonneg & nonneg' & converts).
  destruct (unit_cases i resource) as [positive | zero]; [|rewrite unwanted by assumption; lra].
  rewrite converts by assumption.
  replace amount with (unit i * (amount / unit i)) at 1 by (field; lra).
  split; nra.
Qed.

Lemma feasible_alike x :
  feasible sale (arrivals sale) (b sale) x <-> feasible scaled (arrivals sale) (b scaled) x.
Proof.
  do 2 apply and_iff_compat_l.
  enough (each : forall i, In i (resources sale) ->
    use sale (arrivals sale) x i <= b sale i <-> use scaled (arrivals sale) x i <= b scaled i)
    by (split; intros fits i resource; apply (each i resource), fits, resource).
  intros i resource.
  replace (use scaled (arrivals sale) x i) with (use sale (arrivals sale) x i / unit i).
  - apply (fits_alike _ _ _ _ same_whole_stock resource). intros zero.
    apply sum_zero. intros t arrival. apply sum_zero. intros j option.
    pose proof (demand_range t j i arrival option resource). replace (g sale t j i) with 0; lra.
  - unfold use, Rdiv. rewrite <- sum_scale_r. apply sum_ext. intros t _.
    rewrite <- sum_scale_r. apply sum_ext. intros j _. simpl. lra.
Qed.

Lemma OPT_alike : OPT scaled = OPT sale.
Proof.
  apply Rle_antisym.
  - apply (optimum_at_most _ _ _ _ scaled_in_range); [intros i ?%same_whole_stock; lra|].
    intros x allowed%feasible_alike. exact (value_le_optimum sale _ _ x allowed).
  - apply (optimum_at_most _ _ _ _ ranges stocked).
    intros x allowed%feasible_alike. exact (value_le_optimum scaled _ _ x allowed).
Qed.

Lemma guard_alike wanted : real_sales sale wanted -> forall stock stock', same_stock stock stock' ->
  guard scaled stock' wanted = guard sale stock wanted.
Proof.
  induction wanted as [|[t j] later IH]; intros real stock stock' same; [reflexivity|].
  destruct (real t j (in_eq _ _)) as [arrival option].
  specialize (IH (fun u l listed => real u l (in_cons _ _ _ listed))).
  assert (each : forall i, In i (resources sale) ->
            g sale t j i <= stock i <-> g sale t j i / unit i <= stock' i).
  { intros i resource. apply fits_alike; trivial.
    pose proof (demand_range t j i arrival option resource). lra. }
  cbn [guard]. rewrite (holds_iff _ (forall i, In i (resources sale) -> g sale t j i <= stock i))
    by (split; intros fits i resource; apply (each i resource), fits, resource).
  destruct (holds_spec (forall i, In i (resources sale) -> g sale t j i <= stock i)) as [fits | _];
    [f_equal|]; apply IH; trivial.
  intros i resource. specialize (fits i resource). pose proof (proj1 (each i resource) fits).
  simpl. repeat split; try lra. intros positive.
  rewrite (proj2 (proj2 (same i resource)) positive). field. lra.
Qed.

(** * Prices *)

Definition same_prices (p p' : nat -> R) : Prop := forall i, 0 < unit i -> p' i = unit i * p i.

Lemma surplus_alike p p' t j : same_prices p p' -> In t (arrivals sale) -> (j <= k sale)%nat ->
  surplus scaled p' t j = surplus sale p t j.
Proof.
  intros same arrival option%in_options. unfold surplus. f_equal. apply sum_ext. intros i resource.
  simpl.
  destruct (unit_cases i resource) as [positive | zero]; [rewrite same by trivial; field; lra|].
  pose proof (demand_range t j i arrival option resource). replace (g sale t j i) with 0; lra.
Qed.

Lemma choice_alike p p' t : same_prices p p' -> In t (arrivals sale) ->
  choice scaled p' t = choice sale p t /\ best_surplus scaled p' t = best_surplus sale p t.
Proof.
  intros same arrival. assert (chosen : choice scaled p' t = choice sale p t).
  { apply first_best_alike. simpl. intros l j pair.
    now rewrite !(surplus_alike p p') by (trivial; lia). }
  split; [assumption|]. unfold best_surplus. rewrite chosen. now apply surplus_alike, in_options.
Qed.

Lemma prices_back p' : are_prices scaled p' ->
  are_prices sale (fun i => p' i / unit i) /\ same_prices (fun i => p' i / unit i) p'.
Proof.
  intros prices. split; [|intros i positive; field; lra]. intros i resource.
  apply Rle_ge, div_nonneg; [now apply Rge_le, prices | now apply unit_cases].
Qed.

Lemma scaled_has_few_ties : assumption_3 sale -> assumption_3 scaled.
Proof.
  intros general p' [prices same]%prices_back.
  apply Rle_trans with (2 := general _ prices), sum_le. intros t arrival. apply indicator_le.
  intros (l & j & pair & tie). exists l, j. split; [exact pair|]. simpl in pair.
  now rewrite (proj2 (choice_alike _ _ t same arrival)), !(surplus_alike _ _ t _ same) in tie
    by (trivial; lia).
Qed.

(** Converting the prices keeps every surplus. It also keeps the worth of the stock, except for a
    resource that nobody wants, and there the change is in our favour. *)
Lemma optimal_alike sample stock stock' p :
  incl sample (arrivals sale) -> same_stock stock stock' ->
  optimal_prices sale sample stock p -> optimal_prices scaled sample stock' (fun i => unit i * p i).
Proof.
  intros real stocks [prices least].
  assert (surpluses : forall q q', same_prices q q' ->
            sum sample (best_surplus scaled q') = sum sample (best_surplus sale q)).
  { intros q q' same. apply sum_ext. intros t arrival%real. now apply choice_alike. }
  split.
  - intros i resource. specialize (prices i resource). destruct (unit_cases i resource); nra.
  - intros q' q'_prices. destruct (prices_back q' q'_prices) as [q_prices same].
    eapply Rle_trans; [|eapply Rle_trans; [exact (least _ q_prices)|]]; unfold dual_bound.
    + rewrite (surpluses p) by now intros i _. apply Rplus_le_compat_r, sum_le. intros i resource.
      destruct (stocks i resource) as (nonneg & _ & converts). specialize (prices i resource).
      destruct (unit_cases i resource) as [->%converts | <-]; nra.
    + rewrite (surpluses _ _ same). apply Rplus_le_compat_r, sum_le. intros i resource.
      destruct (stocks i resource) as (_ & nonneg & converts). specialize (q'_prices i resource).
      destruct (unit_cases i resource) as [positive | <-]; [|rewrite div_0; nra].
      rewrite converts by assumption. right. field. lra.
Qed.

(** * DLA *)

Variables (eps : R) (solver : Solver).
Definition scaled_solver : Solver := fun sample i => unit i * solver sample i.

Lemma scaled_solves : 1 / n sale <= eps < 1 ->
  solves_for_dla sale eps solver -> solves_for_dla scaled eps scaled_solver.
Proof.
  intros eps_range solves order l possible listed.
  apply (optimal_alike _ (dla_stock sale eps l));
    [exact (sample_incl possible l) | | now apply solves].
  destruct (shrink_spec (n sale) eps ltac:(lra) eps_range l listed) as [h_range _].
  assert (share : 0 <= (1 - shrink (n sale) eps l) * (l / n sale)).
  { apply Rmult_le_pos; [lra | apply div_nonneg; apply pos_INR]. }
  intros i (nonneg & nonneg' & converts)%same_whole_stock. unfold dla_stock, share_of_stock.
  cbn [n rescale]. repeat split; [now apply Rmult_le_pos..|]. intros ->%converts. lra.
Qed.

Lemma dla_alike order : In order (orders (n sale)) ->
  dla scaled eps scaled_solver order = dla sale eps solver order.
Proof.
  intros possible. unfold dla.
  replace (dla_wants scaled eps scaled_solver order) with (dla_wants sale eps solver order).
  - now apply guard_alike, same_whole_stock; apply wants_are_real.
  - apply flat_map_ext. intros l. apply map_ext_in. intros t arrival%(phase_incl _ _ _ possible).
    f_equal. symmetry. now apply choice_alike.
Qed.

End Units.

(** Rescaling changes neither OPT nor what DLA sells, and the rescaled sale meets each hypothesis of
    Theorem 3. *)
Theorem corollary_1 : Corollary_1.
Proof.
  intros sale seen unit eps solver some_arrival some_option ranges stocked eps_range large
    [general noise] solves.
  pose proof (stock_needed_nonneg _ _ (m sale) _ some_arrival some_option eps_range) as nonneg.
  set (needed := 10 * m sale * ln (n sale * k sale / eps) / eps ^ 2) in *.
  assert (alike : in_range_up_to seen unit /\ is_stock seen (b seen) /\ n seen = n sale).
  { destruct noise as [-> | (eta & U & [eta_pos _] & U_range & ->)]; auto using noisy_in_range. }
  destruct alike as (seen_ranges & seen_stocked & same_n).
  rewrite <- (OPT_alike sale unit needed) by assumption.
  erewrite mean_ext.
  2:{ intros order possible.
      rewrite <- (dla_alike seen unit needed) by now rewrite ?same_n. reflexivity. }
  apply (theorem_3 (rescale sale unit needed)); trivial.
  - now apply scaled_in_range.
  - intros i resource. cbn [rescale n m k b]. fold needed.
    destruct (holds_spec (unit i > 0)); [now apply large | lra].
  - split; [apply scaled_has_few_ties; now rewrite ?same_n|].
    destruct noise as [-> | (eta & U & size & U_range & ->)]; [now left | right; now exists eta, U].
  - apply scaled_solves; now rewrite ?same_n.
Qed.
