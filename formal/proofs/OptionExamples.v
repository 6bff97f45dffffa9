(** The hypotheses of the statements with options can be met. Each arrival would take half a
    ticket or a whole one, and there are half as many tickets as arrivals. *)
From OLP.statements Require Export WholeDecisions.
From OLP.proofs Require Export Examples.
From OLP.proofs Require Export OptionDla.

Theorem solvers_exist_with_options : Solvers_exist_with_options.
Proof.
  intros sale top eps some%Rge_le ranges stocked eps_range.
  set (times := learning_times (n sale) eps).
  assert (size : forall order l, In order (orders (n sale)) -> In l times ->
                 length (firstn l order) = l).
  { intros order l possible [range _]%learning_time_range; trivial.
    apply firstn_length_le. rewrite (order_length possible). lia. }
  destruct (finite_choice (flat_map (fun l => map (firstn l) (orders (n sale))) times)
    (fun sample => optimal_prices sale sample (dla_stock sale eps (length sample))))
    as [solver solves].
  - intros sample (l & listed & (order & <- & possible)%in_map_iff)%in_flat_map.
    rewrite size by assumption.
    destruct (strong_duality sale (firstn l order) (dla_stock sale eps l) top)
      as (_ & p & _ & _ & optimal & _); eauto using sample_NoDup, sample_incl.
    destruct (shrink_spec (n sale) eps some eps_range l listed) as [h_range _].
    apply share_is_stock, Rmult_le_pos, div_nonneg; auto using pos_INR. lra.
  - exists solver. intros order l possible listed.
    rewrite <- (size order l possible listed) at 2. apply solves, in_flat_map.
    exists l. auto using in_map.
Qed.

Lemma some_noise_works sale eta : 0 < eta ->
  exists U, (forall t j, 0 <= U t j <= 1) /\ assumption_3 (with_noise sale eta U).
Proof.
  intros positive.
  destruct (almost_surely_happens _ _ (noise_breaks_ties sale eta positive))
    as (U & range & general).
  eexists. split; [|exact general]. intros t j. apply range.
Qed.

Theorem ties_can_be_broken_with_options : Ties_can_be_broken_with_options.
Proof.
  intros sale eps positive.
  destruct (some_noise_works sale (eps / 2)) as (U & range & general); [lra|].
  exists (with_noise sale (eps / 2) U). split; [assumption|].
  right. exists (eps / 2), U. split; [lra | auto].
Qed.

Definition half_or_whole (size : nat) : Sale_with_options :=
  {| n := size; m := 1; k := 2;
     f := fun t j => j * (t + 3 - j); g := fun _ j _ => j / 2; b := fun _ => size / 2 |}.

Lemma half_or_whole_in_range size : in_range (half_or_whole size).
Proof.
  split; [intros t; split; intros; simpl; lra|].
  split; [intros t j _ option | intros t j i _ option _]; apply in_options, le_INR in option;
    pose proof (pos_INR t); pose proof (pos_INR j); simpl in *; nra.
Qed.

(** All the hypotheses at once, for an eps at which the theorem promises something. *)
Lemma example_with_options : exists sale solver,
  let eps := 1 / 20 in
  n sale >= 1 /\ k sale >= 1 /\ 1 / n sale <= eps /\ in_range sale /\ assumption_3 sale /\
  is_stock sale (b sale) /\ ties_are_broken sale sale eps /\ solves_for_dla sale eps solver /\
  forall i, b sale i >= 10 * m sale * ln (n sale * k sale / eps) / eps ^ 2.
Proof.
  destruct (ceiling_spec 480000) as [large _]; [lra|]. revert large.
  generalize (ceiling 480000). intros root large.
  destruct (tickets_are_enough (1 / 20) root) as (many & sample & stock); [lra | lra |].
  rewrite <- mult_INR in many, sample, stock. revert many sample stock.
  generalize (root * root)%nat. intros size many sample stock.
  destruct (some_noise_works (half_or_whole size) 1) as (U & range & general); [lra|].
  pose proof (noisy_in_range (half_or_whole_in_range size) Rlt_0_1 range) as ranges.
  set (sale := with_noise (half_or_whole size) 1 U) in *.
  assert (stocked : is_stock sale (b sale)) by (intros i _; simpl; lra).
  destruct (solvers_exist_with_options sale (fun _ => 1) (1 / 20)) as [solver solves];
    trivial; try (simpl; lra).
  exists sale, solver. do 3 (split; [simpl; lra|]). unfold ties_are_broken.
  do 5 (split; [now auto|]). intros i. cbn [sale with_noise half_or_whole n m k b INR].
  assert (ln (size * (1 + 1) / (1 / 20)) <= ln (size / (1 / 20)) + ln (size / (1 / 20)))
    by (rewrite <- ln_mult by lra; apply ln_le; nra).
  lra.
Qed.

Theorem option_statements_apply :
  can_be_met Ties_with_options /\ can_be_met Lemma_8 /\ can_be_met Lemma_9 /\
  can_be_met Phases_with_options /\ can_be_met Theorem_3 /\ can_be_met Corollary_1.
Proof.
  destruct example_with_options as (sale & solver & facts). repeat apply conj.
  - exists sale, 1. split; [lra | trivial].
  - destruct facts as (_ & _ & _ & ranges & general & stocked & _).
    destruct (strong_duality sale _ _ _ ranges stocked (seq_NoDup _ _) (incl_refl _))
      as (x & p & best & tidy & optimal & _).
    exists sale, p, x. do 4 (split; [assumption|]). split; [apply general, optimal | trivial].
  - exists sale. from facts.
  - exists sale, (1 / 20), solver. from facts.
  - exists sale, sale, (1 / 20), solver. from facts.
  - exists sale, sale, (fun _ => 1), (1 / 20), solver. cbv zeta in facts.
    decompose [and] facts. repeat (split; [assumption || lra|]).
    split; [|auto]. intros i _ _. replace (b sale i / 1) with (b sale i) by lra. auto.
Qed.

Theorem other_statements_apply : can_be_met Lemma_10 /\ can_be_met Rounding_down.
Proof.
  split.
  - exists 2%nat, 1%nat, INR, 1, (1 / 2). repeat split; try (simpl; lra).
    intros i j [<- | [<- | []]] [<- | [<- | []]]; simpl; lra.
  - exists (tickets 4), 2. split; [lra|]. split; [intros i _; simpl; lra|].
    split; [apply tickets_in_range|]. split; [intros; simpl; lra | trivial].
Qed.
