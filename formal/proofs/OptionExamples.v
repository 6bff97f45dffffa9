(** The hypotheses of the statements with options can be met. Each arrival would take half a
    ticket or a whole one, and there are half as many tickets as arrivals. *)
From OLP.statements Require Export WholeDecisions.
From OLP.proofs Require Export Examples.
From OLP.proofs Require Export OptionDla.

(** There are finitely many samples, and each has optimal prices, by strong duality. *)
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

(** Take as many arrivals as the tickets need, and add noise. The second option at most doubles
    the logarithm, and the tickets have a factor 1/eps to spare. *)
Theorem large_sale_with_options : Large_sale_with_options.
Proof.
  destruct (ceiling_spec 480000) as [large _]; [lra|]. revert large.
  generalize (ceiling 480000). intros root large.
  destruct (tickets_are_enough (1 / 20) root) as (many & sample & stock); [lra | lra |].
  rewrite <- mult_INR in many, sample, stock. revert many sample stock.
  generalize (root * root)%nat. intros size many sample stock.
  destruct (some_noise_works (half_or_whole size) 1) as (U & range & general); [lra|].
  pose proof (noisy_in_range (half_or_whole_in_range size) Rlt_0_1 range) as ranges.
  exists (with_noise (half_or_whole size) 1 U).
  do 2 (split; [reflexivity|]). do 2 (split; [simpl; lra|]). do 2 (split; [assumption|]).
  cbn [with_noise half_or_whole n m k f g b INR]. split; [|split].
  - assert (ln (size * (1 + 1) / (1 / 20)) <= ln (size / (1 / 20)) + ln (size / (1 / 20)))
      by (rewrite <- ln_mult by lra; apply ln_le; nra).
    intros _. lra.
  - intros t. pose proof (pos_INR t). pose proof (range t 1%nat). pose proof (range t 2%nat). nra.
  - intros _. rewrite sum_const, seq_length. lra.
Qed.

(** All the hypotheses at once, for an eps at which the theorem promises something. *)
Lemma example_with_options : exists sale solver,
  let eps := 1 / 20 in
  n sale >= 1 /\ k sale >= 1 /\ 1 / n sale <= eps /\ in_range sale /\ assumption_3 sale /\
  is_stock sale (b sale) /\ ties_are_broken sale sale eps /\ solves_for_dla sale eps solver /\
  In O (resources sale) /\
  forall i, b sale i >= 10 * m sale * ln (n sale * k sale / eps) / eps ^ 2.
Proof.
  destruct large_sale_with_options
    as (sale & one & two & some & sample & ranges & general & large & _).
  assert (some_option : k sale >= 1) by (rewrite two; simpl; lra).
  assert (stocked : is_stock sale (b sale)).
  { intros i _. specialize (large i).
    pose proof (stock_needed_nonneg (n sale) (k sale) (m sale) (1 / 20)). lra. }
  destruct (solvers_exist_with_options sale (fun _ => 1) (1 / 20)) as [solver solves];
    trivial; try lra.
  exists sale, solver. unfold ties_are_broken. do 8 (split; [now auto|]).
  split; [rewrite one; now left | assumption].
Qed.

(** The first sample is at most a tenth of the arrivals, so DLA has a phase. *)
Lemma some_phase (size : nat) : size >= 1 -> 1 / size <= 1 / 20 ->
  In (sample_size size (1 / 20)) (learning_times size (1 / 20)).
Proof.
  intros some%Rge_le sample. destruct (eps_n_at_least_1 size _ some sample) as [_ many].
  pose proof (ceiling_spec (1 / 20 * size) ltac:(lra)) as rounded.
  assert (below : (sample_size size (1 / 20) < size)%nat)
    by (apply INR_lt; unfold sample_size; lra).
  unfold learning_times. destruct size as [|size]; [lia|]. cbn [doublings].
  apply Nat.ltb_lt in below. rewrite below. now left.
Qed.

(** One arrival offers 1 for a ticket, and there is half a ticket. *)
Definition half_a_ticket : Sale_with_options :=
  {| n := 1; m := 1; k := 1; f := fun _ j => j; g := fun _ j _ => j; b := fun _ => 1 / 2 |}.

Lemma half_a_ticket_in_range : in_range half_a_ticket.
Proof.
  split; [now intros t|].
  split; [intros t j _ option | intros t j i _ option _];
    destruct option as [<- | [<- | []]]; simpl; lra.
Qed.

(** At the price 0 the dual bound is 1, and at the price 1 it is only 1/2. *)
Lemma half_a_ticket_has_a_price p :
  optimal_prices half_a_ticket (seq 0 1) (b half_a_ticket) p -> p O > 0.
Proof.
  intros [_ least]. specialize (least (fun _ => 1) ltac:(intros i _; lra)). revert least.
  pose proof (best_is_best half_a_ticket p 0 1 ltac:(simpl; auto)) as best. revert best.
  unfold dual_bound. cbn [half_a_ticket m b seq sum]. generalize (best_surplus half_a_ticket p 0).
  unfold best_surplus. generalize (choice half_a_ticket (fun _ => 1) 0). intros j top.
  unfold surplus, cost. simpl. lra.
Qed.

Lemma lemma_8_applies : can_be_met Lemma_8.
Proof.
  assert (stocked : is_stock half_a_ticket (b half_a_ticket)) by (intros i _; simpl; lra).
  pose proof half_a_ticket_in_range as ranges.
  destruct (strong_duality half_a_ticket _ _ _ ranges stocked (seq_NoDup _ _) (incl_refl _))
    as (x & p & best & tidy & optimal & _).
  exists half_a_ticket, p, x. do 4 (split; [assumption|]). repeat split.
  - unfold ties. simpl. rewrite Rplus_0_r. apply indicator_range.
  - exists O. simpl. auto 6 using half_a_ticket_has_a_price.
Qed.

(** The noise is 0, and the decisions earn the whole optimum. Beyond the one arrival and its one
    option they may be anything, so we take their absolute values. *)
Lemma ties_with_options_applies : can_be_met Ties_with_options.
Proof.
  assert (stocked : is_stock half_a_ticket (b half_a_ticket)) by (intros i _; simpl; lra).
  pose proof half_a_ticket_in_range as ranges.
  assert (no_noise : forall t j : nat, 0 <= 0 <= 1) by (intros; lra).
  destruct (strong_duality_with_options _ _ (noisy_in_range ranges Rlt_0_1 no_noise) stocked)
    as (x & _ & [[signs _] _] & attained & _).
  exists half_a_ticket, 1. repeat split; [lra|].
  exists (fun _ _ => 0), (fun t j => Rabs (x t j)), (fun _ => 1), 1. do 2 (split; [assumption|]).
  split; [auto using Rabs_pos|]. repeat split; [lra|]. rewrite <- attained, Rmult_1_l. right.
  apply sum_ext. intros t arrival. apply sum_ext. intros j option. rewrite Rabs_pos_eq; auto.
Qed.

Theorem option_statements_apply :
  can_be_met Ties_with_options /\ can_be_met Lemma_8 /\ can_be_met Lemma_9 /\
  can_be_met Phases_with_options /\ can_be_met Theorem_3 /\ can_be_met Corollary_1.
Proof.
  destruct example_with_options as (sale & solver & facts). repeat apply conj.
  - exact ties_with_options_applies.
  - exact lemma_8_applies.
  - exists sale. from facts.
  - exists sale, (1 / 20), solver. cbv zeta in facts. decompose [and] facts.
    do 7 (split; [auto || lra|]). repeat split.
    exists (arrivals sale), O, (sample_size (n sale) (1 / 20)).
    split; [now apply orders_spec | auto using some_phase].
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
