(** Noise on each option leaves few ties, and costs little.

    Draw the noise arrival by arrival, and take two options of the first. If the difference of their
    costs does not depend on the prices, they tie for only one value of the later draw. Otherwise
    the prices that tie them are a hyperplane, where by induction one arrival fewer can be tied. *)
From OLP.proofs Require Export Ties.
From OLP.proofs Require Export OptionPatterns.

(** * More claims that hold almost surely *)

Lemma surely count : forall P : list R -> Prop, (forall U, P U) -> almost_surely count P.
Proof. induction count as [|count IH]; intros P always; simpl; [|exists []]; auto. Qed.

Lemma almost_surely_all {A} (cases : list A) count (P : A -> list R -> Prop) :
  (forall case, In case cases -> almost_surely count (P case)) ->
  almost_surely count (fun U => forall case, In case cases -> P case U).
Proof.
  induction cases as [|first others IH]; intros each; [now apply surely|].
  generalize (almost_surely_and _ _ _ (each first (in_eq _ _)) (IH ltac:(auto with datatypes))).
  apply almost_surely_weaken. intros U [here there] case [<- | other]; auto.
Qed.

Lemma almost_surely_in_turn count more : forall P Q,
  almost_surely count P ->
  (forall U, length U = count -> P U -> almost_surely more (fun V => Q (U ++ V))) ->
  almost_surely (count + more) Q.
Proof.
  induction count as [|count IH]; intros P Q sure later; [now apply (later [])|].
  destruct sure as (avoid & otherwise). exists avoid. intros u allowed%otherwise.
  apply (IH _ _ allowed). intros U size. apply (later (u :: U)). simpl. lia.
Qed.

Lemma misses_a_value count : forall j c, (j < count)%nat ->
  almost_surely count (fun U => nth j U 0 <> c).
Proof.
  induction count as [|count IH]; intros [|j] c drawn; try lia.
  - exists [c]. intros u allowed. apply surely. simpl in *. intuition.
  - exists []. intros u _. apply (IH j). lia.
Qed.

Lemma misses_an_earlier_value count : forall l j (F : R -> R), (l < j < count)%nat ->
  almost_surely count (fun U => nth j U 0 <> F (nth l U 0)).
Proof.
  induction count as [|count IH]; intros l [|j] F drawn; try lia.
  exists []. intros u _. destruct l as [|l]; cbn [nth]; [apply misses_a_value | apply IH]; lia.
Qed.

(** * Few ties *)

Section FewTies.
Variables (eta : R) (top : nat).
Hypothesis eta_pos : 0 < eta.

(** How much more surplus option j has than option l, given one arrival's draws. *)
Let lead (reward : nat -> R) (cost : nat -> (nat -> R) -> R) (U : nat -> R) (l j : nat) p : R :=
  reward j * (1 + eta * U j) - reward l * (1 + eta * U l) - (cost j p - cost l p).

Let has_tie reward cost U p : Prop :=
  exists l j, (l < j <= top)%nat /\ reward j <> 0 /\ lead reward cost U l j p = 0.

(** Two options that tie at some prices do not tie at all prices. *)
Lemma no_lasting_tie reward cost l j : (l < j <= top)%nat ->
  almost_surely (S top) (fun U =>
    reward j <> 0 -> lead reward cost (fun j => nth j U 0) l j (fun _ => 0) <> 0).
Proof.
  intros pair. set (gap := cost j (fun _ => 0) - cost l (fun _ => 0)).
  generalize (misses_an_earlier_value (S top) l j
    (fun u => ((reward l * (1 + eta * u) + gap) / reward j - 1) / eta) ltac:(lia)).
  apply almost_surely_weaken. intros U misses paid tie. apply misses. unfold lead in tie.
  replace (_ + gap) with (reward j * (1 + eta * nth j U 0)) by (unfold gap; lra). field. lra.
Qed.

(** Induction on the arrivals, for any list J of prices. Where the first arrival is not tied, the
    later ones have at most |J| ties. Where it is, the prices lie on a hyperplane, with one price
    fewer, and so the later ones have at most |J| - 1. *)
Lemma few_tied_arrivals count :
  forall J reward cost, NoDup J -> (forall t j, affine J (cost t j)) ->
  almost_surely (count * S top) (fun U => forall p,
    sum (seq 0 count) (fun t =>
      indicator (has_tie (reward t) (cost t) (fun j => nth (t * S top + j) U 0) p)) <= length J).
Proof.
  induction count as [|count IH]; intros J reward cost distinct all_affine.
  { intros p. apply pos_INR. }
  set (later_ties V p := sum (seq 0 count) (fun t =>
    indicator (has_tie (reward (S t)) (cost (S t)) (fun j => nth (t * S top + j) V 0) p))).
  eapply (almost_surely_in_turn (S top) (count * S top)).
  { apply (almost_surely_all (pairs top)). intros pair listed.
    apply (no_lasting_tie (reward O) (cost O) (fst pair) (snd pair)), in_pairs. now destruct pair. }
  intros U size varies. set (first_lead := lead (reward O) (cost O) (fun j => nth j U 0)) in *.
  assert (on_a_tie : almost_surely (count * S top) (fun V => forall pair, In pair (pairs top) ->
    forall p, reward O (snd pair) <> 0 /\ first_lead (fst pair) (snd pair) p = 0 ->
    1 + later_ties V p <= length J)).
  { apply almost_surely_all. intros [l j] pair. specialize (varies _ pair). cbn [fst snd] in *.
    destruct (classic (exists p, reward O j <> 0 /\ first_lead l j p = 0))
      as [(p0 & paid & tie) | never]; [|apply surely; intros V p tie; exfalso; eauto].
    destruct (hyperplane J (first_lead l j) (fun _ => 0) p0) as (i & onto & listed & _ & kept);
      [assumption | now apply affine_difference | rewrite tie; auto |].
    generalize (IH (without i J) (fun t => reward (S t)) (fun t j p => cost (S t) j (onto p))
                  (without_NoDup i J distinct) (fun t j => proj1 (kept _ (all_affine _ _)))).
    apply almost_surely_weaken. intros V fewer p [_ on_it].
    rewrite <- (without_perm i J distinct listed). cbn [length]. rewrite S_INR, Rplus_comm.
    apply Rplus_le_compat_r, Rle_trans with (2 := fewer p), sum_le. intros t _. apply indicator_le.
    intros (l' & j' & tie'). exists l', j'. unfold lead in *.
    now rewrite !(proj2 (kept _ (all_affine _ _))). }
  generalize (almost_surely_and _ _ _ on_a_tie
    (IH J (fun t => reward (S t)) (fun t => cost (S t)) distinct (fun t => all_affine _))).
  apply almost_surely_weaken. intros V [fewer few] p.
  rewrite <- cons_seq, <- seq_shift. cbn [sum]. rewrite sum_map.
  replace (sum (seq 0 count) _) with (later_ties V p).
  2:{ apply sum_ext. intros t _. do 2 f_equal.
      apply FunctionalExtensionality.functional_extensionality. intros j.
      rewrite app_nth2 by lia. f_equal. lia. }
  unfold indicator. destruct (holds_spec (has_tie (reward O) (cost O)
    (fun j => nth (0 * S top + j) (U ++ V) 0) p)) as [(l & j & pair & tie) | _].
  - apply (fewer (l, j)); [now apply in_pairs|]. unfold lead in tie.
    now rewrite !app_nth1 in tie by lia.
  - rewrite Rplus_0_l. apply few.
Qed.

End FewTies.

Lemma noise_breaks_ties sale eta : 0 < eta ->
  almost_surely (n sale * S (k sale))
    (fun U => assumption_3 (with_noise sale eta (fun t j => nth (t * S (k sale) + j) U 0))).
Proof.
  intros eta_pos.
  generalize (few_tied_arrivals eta (k sale) eta_pos (n sale) _ (f sale) _ (seq_NoDup _ _)
                (cost_affine sale)).
  apply almost_surely_weaken. intros U few p _. rewrite seq_length in few.
  apply Rle_trans with (2 := few p), sum_le. intros t _. apply indicator_le.
  intros (l & j & pair & _ & [refusal | paid] & l_best & j_best); [lia|].
  exists l, j. split; [assumption|]. rewrite <- j_best in l_best.
  unfold surplus, cost in *. cbn [with_noise f g m] in *. split; [|lra].
  intros free. rewrite free in paid. lra.
Qed.

(** * Rewards hardly move *)

Section Noisy.
Context {sale : Sale_with_options} {top : nat -> R} {eta : R} {U : nat -> nat -> R}.
Hypotheses (ranges : in_range_up_to sale top) (eta_pos : 0 < eta).
Hypothesis U_range : forall t j, 0 <= U t j <= 1.
Local Notation noisy := (with_noise sale eta U).

Lemma noisy_reward t j : In t (arrivals sale) -> In j (options sale) ->
  0 <= f sale t j <= f noisy t j /\ f noisy t j <= (1 + eta) * f sale t j.
Proof.
  intros arrival option. pose proof (proj1 (proj2 ranges) t j arrival option).
  specialize (U_range t j). simpl. assert (0 <= eta * U t j <= eta) by nra. nra.
Qed.

Lemma noisy_in_range : in_range_up_to noisy top.
Proof.
  split; [|split; [|apply ranges]].
  - intros t. split; [|apply ranges]. simpl. rewrite (proj1 (proj1 ranges t)). lra.
  - intros t j arrival option. pose proof (noisy_reward t j arrival option). lra.
Qed.

Lemma noisy_OPT : is_stock sale (b sale) -> 0 <= OPT sale <= OPT noisy.
Proof.
  intros stocked. split; [now apply (optimum_nonneg _ _ _ top)|].
  apply (optimum_at_most _ _ _ top); trivial. intros x allowed.
  eapply Rle_trans; [|apply (value_le_optimum noisy _ _ x), allowed].
  apply sum_le. intros t arrival. apply sum_le. intros j option.
  apply Rmult_le_compat_r; [now apply allowed | now apply noisy_reward].
Qed.

End Noisy.

Theorem ties_with_options : Ties_with_options.
Proof.
  intros sale eta in_rows eta_pos. split; [now apply noise_breaks_ties|].
  intros U x top c noisy ranges stocked draws fraction.
  assert (U_range : forall t j, 0 <= U t j <= 1) by apply draws.
  pose proof (noisy_reward ranges eta_pos U_range) as rewards.
  apply noise_cost; [assumption | lra | now apply (noisy_OPT ranges) | |].
  - apply sum_nonneg. intros t arrival. apply sum_nonneg. intros j option.
    apply Rmult_le_pos; [now apply rewards | apply draws].
  - unfold value. rewrite <- sum_scale. apply sum_le. intros t arrival.
    rewrite <- sum_scale. apply sum_le. intros j option. rewrite <- Rmult_assoc.
    apply Rmult_le_compat_r; [apply draws | now apply rewards].
Qed.
